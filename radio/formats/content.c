#include "radio/formats/content.h"

#include "dsp/maths.h"
#include "radio/io/path.h"
#include "radio/options.h"

enum { MOST_EXTENSIONS = 17 };

/* The extensions that choose a format are those of hfv_format_of(). */
static const struct {
    const char *text, *extensions[MOST_EXTENSIONS + 1];
} contents[] = {
    [HFV_CONTENT_UNKNOWN] = {.text = "data"},
    [HFV_CONTENT_SAMPLES] = {.text = "a recording"},
    [HFV_CONTENT_FOREIGN_AUDIO] = {"a recording",
                                   {".mp3", ".ogg", ".opus", ".flac", ".m4a", ".aac", ".aif",
                                    ".aiff", ".au", ".oga", ".mp4", ".mov", ".3gp", ".webm", ".mkv",
                                    ".mka", ".sdriq"}},
    [HFV_CONTENT_FRAME_TEXT] = {.text = "frames as text"},
    [HFV_CONTENT_LPC10] = {"packed LPC-10", {".lpc10", ".lpc"}},
    [HFV_CONTENT_LPC800] = {"packed 800 bit/s LPC", {".lpc800"}},
    [HFV_CONTENT_APC] = {"packed APC/SQ", {".apc"}},
    [HFV_CONTENT_CVSD] = {"packed CVSD", {".cvsd", ".cvs", ".cvsd16", ".cvsd32"}},
    [HFV_CONTENT_ULAW] = {"mu-law PCM", {".ulaw", ".ul"}},
    [HFV_CONTENT_TEXT] = {"text", {".txt", ".log", ".csv", ".json", ".jsonl"}},
    [HFV_CONTENT_PICTURE] = {"a picture", {".png", ".svg", ".jpg", ".jpeg", ".pdf"}},
    [HFV_CONTENT_TELEMETRY] = {.text = "a telemetry stream"},
};

hfv_content hfv_content_named_by(const char *path) {
    const hfv_format format = hfv_format_of(path, HFV_FORMAT_AUTO);
    if (format == HFV_FORMAT_BITS) return HFV_CONTENT_FRAME_TEXT;
    if (format != HFV_FORMAT_AUTO) return HFV_CONTENT_SAMPLES;
    for (size_t i = 0; i < HFV_COUNT(contents); i++)
        for (const char *const *extension = contents[i].extensions; *extension; extension++)
            if (hfv_path_ends_with(path, *extension)) return (hfv_content)i;
    return HFV_CONTENT_UNKNOWN;
}

bool hfv_content_is_packed(hfv_content content) {
    return content >= HFV_CONTENT_LPC10 && content <= HFV_CONTENT_ULAW;
}

const char *hfv_content_text(hfv_content content) {
    return contents[content].text;
}

bool hfv_content_check_name(const char *path, hfv_content content, hfv_error *error) {
    const hfv_content named = hfv_content_named_by(path);
    return named == HFV_CONTENT_UNKNOWN || named == content ||
           (named == HFV_CONTENT_TEXT && content == HFV_CONTENT_FRAME_TEXT) ||
           hfv_fail_usage(error, "%s: that name means %s, but this is %s", path,
                          hfv_content_text(named), hfv_content_text(content));
}
