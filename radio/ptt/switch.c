#include "radio/ptt/switch.h"

#include "radio/ptt/guard/guard.h"

hfv_switch_news hfv_switch_poll(const hfv_ptt *ptt, hfv_error *trouble) {
    hfv_switch_report report;
    const hfv_guard_mail mail =
        hfv_guard_receive(hfv_ptt_socket(ptt, HFV_GUARD_SWITCH), &report, sizeof report, 0);
    if (mail != HFV_GUARD_MAIL)
        return mail == HFV_GUARD_HUNG_UP ? HFV_SWITCH_GONE : HFV_SWITCH_NO_NEWS;
    *trouble = report.trouble;
    if (*trouble->text) return HFV_SWITCH_TROUBLE;
    return report.held ? HFV_SWITCH_PRESSED : HFV_SWITCH_RELEASED;
}
