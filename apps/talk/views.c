/* The list of views. */
#include "apps/talk/console.h"
#include "apps/talk/footswitch.h"
#include "apps/talk/screen/screen.h"
#include "apps/talk/screen/terminal.h"
#include "apps/talk/socket.h"
#include "apps/talk/web/view.h"

bool hfv_talk_has_screen(const hfv_talk_settings *settings) {
    const bool prints_json = settings->report.json && !settings->report.log_path;
    return !prints_json && !settings->web.is_demo && !hfv_talk_takes_stdin(settings) &&
           !hfv_talk_takes_stdout(settings) && hfv_terminal_is_usable();
}

static bool has_console(const hfv_talk_settings *settings) {
    return !hfv_talk_has_screen(settings);
}

static bool has_socket(const hfv_talk_settings *settings) {
    return settings->socket_path != NULL;
}

/* The console and the screen come last, as they show the others' notices. */
const hfv_view_kind hfv_view_kinds[] = {
    {has_socket, hfv_socket_open},
    {hfv_web_is_wanted, hfv_web_open},
    {hfv_footswitch_is_wanted, hfv_footswitch_open},
    {has_console, hfv_console_open},
    {hfv_talk_has_screen, hfv_screen_open},
    {0},
};
