#ifndef SUPPORT_H
#define SUPPORT_H

#include <factorcov.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A test, which CMake finds by this line and main by its name. */
#define CASE(name) void name(void); void name(void)

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == FC_OK)
#define FAILS(status, words, call) EXPECT((call) == (status) && strstr(fc_error(), words))

enum { DAYS = 120, ASSETS = 40 };

void expect(bool holds, const char *condition, const char *file, int line);

/* A seeded market of one factor, by rows, in memory that lasts. */
fc_panel market(void);
fc_model *fitted(int threads);
fc_rolling *warm_rolling(int threads);
fc_book *limited_book(const fc_model *model, fc_asset *first);
double equal_weight_variance(const fc_model *model);
fc_library_info library(void);

/* A figure from /proc/self/status, such as "Threads:". */
long process_status(const char *name);
bool soon_has_threads(long threads);

/* Forks, and expects the child to do its work and end well. One that hangs dies of its alarm. */
void in_child(void (*work)(void), void (*end)(void));
void exit_as_usual(void);

#endif
