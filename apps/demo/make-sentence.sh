#!/bin/sh
# Makes the demo's sentence: 8 kHz mu-law, a byte a sample. Needs espeak-ng and sox.
set -eu
espeak-ng -v en-us -s 160 --stdout "This is H F voice, over a fading path. How do you read me?" |
    sox -D -t wav - -t ul -r 8000 "$(dirname "$0")/sentence.ulaw" gain -6
