import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['build*/'] },
  js.configs.recommended,
  {
    rules: {
      'eqeqeq': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'max-lines-per-function': ['error', 90],
      // What comes from the air or the station must stay text.
      'no-restricted-properties': ['error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property => ({ property }))],
    },
  },
  { files: ['apps/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['apps/**/worklets.js'], languageOptions: { globals: globals.audioWorklet } },
  // The tests run parts of themselves in the page.
  { files: ['tests/**/*.js'], languageOptions: { globals: { ...globals.browser, ...globals.node } } },
];
