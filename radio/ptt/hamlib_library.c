#include "radio/ptt/hamlib_library.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function_pointer) {
    void *address = dlsym(library, name);
    memcpy(function_pointer, &address, sizeof address);
    return address != NULL;
}

bool hfv_hamlib_load(hfv_hamlib *hamlib, hfv_error *error) {
    void *library = dlopen(HFV_HAMLIB_SONAME, RTLD_LAZY);
    bool loaded = library != NULL;
#define FIND(name) loaded = loaded && find(library, #name, &hamlib->name);
    HFV_HAMLIB_FUNCTIONS(FIND)
#undef FIND
    return loaded || hfv_fail(error, "Hamlib cannot be loaded: %s", dlerror());
}
