/* Holds each value that a header gives against the next cell of a table. */
#include <stdio.h>
#include <stdlib.h>

#include "t.h"

static FILE *table;
static char cell[64], own[64];
static struct dsect_date a_date;
static struct dsect_time a_time;
static struct dsect_duration a_duration;
static struct dsect_exact a_scaled;
static double a_float;

static void next(void) {
    size_t length = 0;
    for (int one; (one = getc(table)) != ',' && one != '\n';)
        cell[length++] = (char)one;
    cell[length] = 0;
}

/* Takes the point out of the cell, and gives it that many digits after where it was. */
static void shift(unsigned places) {
    char *point = cell + strcspn(cell, ".");
    if (*point)
        memmove(point, point + 1, strlen(point));
    for (size_t i = strlen(point); i < places; i++)
        point[i] = '0';
    point[places] = 0;
}

static void check_date(void) {
    sprintf(own, "%04d-%02d-%02d", a_date.year, a_date.month, a_date.day);
    assert(!strcmp(own, cell));
}

static void check_time(void) {
    sprintf(own, "%02d:%02d:%02d.%06u", a_time.hour, a_time.minute, a_time.second, (unsigned)a_time.microsecond);
    assert(!strcmp(own, cell));
}

static void check_duration(void) {
    sprintf(own, "%llu%09u", (unsigned long long)a_duration.seconds, (unsigned)a_duration.nanoseconds);
    shift(9);
    assert(!strcmp(own, cell));
}

static void check_scaled(void) {
    __extension__ unsigned __int128 digits = 0;
    shift(a_scaled.places);
    for (const char *digit = cell + (*cell == '-'); *digit; digit++)
        digits = digits * 10 + (unsigned)(*digit - '0');
    digits = *cell == '-' ? -digits : digits;
    assert((uint64_t)digits == a_scaled.digits.low && (uint64_t)(digits >> 64) == a_scaled.digits.high);
}

static void check_float(void) {
    assert(strtod(cell, NULL) == a_float);
}
