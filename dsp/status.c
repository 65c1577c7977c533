#include <hfvoice/status.h>

const char *hfv_status_text(hfv_status status) {
    switch (status) {
    case HFV_OK: return "no error";
    case HFV_ERR_ARGUMENT: return "a value is missing or out of range";
    case HFV_ERR_MEMORY: return "out of memory";
    case HFV_ERR_STATE: return "the call is out of order";
    }
    return "unknown status";
}

const char *hfv_version(void) {
    return HFV_VERSION_TEXT;
}
