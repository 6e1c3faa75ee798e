/* Each thread's last error. It lives here, so that it can also say why an engine did not start. */
#include "loader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[2048];

const char *fc_error(void) { return last_error; }

void set_error(const char *text, size_t length)
{
    static const char cut[] = "...";
    bool fits = length < sizeof last_error;
    if (!fits) {
        length = sizeof last_error - sizeof cut;
        while ((text[length] & 0xC0) == 0x80) { /* The middle of a UTF-8 letter. */
            length--;
        }
    }

    memcpy(last_error, text, length);
    strcpy(last_error + length, fits ? "" : cut);
}

void format_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_error, sizeof last_error, format, arguments);
    va_end(arguments);
}
