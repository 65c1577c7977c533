#include <hfvoice/status.h>

#include <stdio.h>

int main(void) {
    return printf("hfvoice %s\n", hfv_version()) < 0;
}
