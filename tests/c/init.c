// Sets up a solver for a problem of the given shape and size, in which all but the last operations have
// started. scripts/check-init counts the instructions.
#include <shoptune.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 16000 };
static int32_t times[MOST];
static uint32_t first_operation[MOST + 1], mode_machine[MOST];
static shoptune_started started[MOST];

int main(int count, char **words) {
    if (count != 3) return 2;
    const char *shape = words[1];
    uint32_t size = (uint32_t)atoi(words[2]);
    int is_long = strncmp(shape, "long", 4) == 0, is_parallel = strcmp(shape, "parallel") == 0;
    uint32_t length = is_long ? size : is_parallel ? 1 : 2, jobs = is_long ? 2 : size;
    if (size > MOST / 2) return 2;

    for (uint32_t job = 0; job <= jobs; job++) first_operation[job] = job * length;
    for (uint32_t at = 0; at < jobs * length; at++) {
        int32_t start = (int32_t)at;
        shoptune_started row = {at + 1 < jobs * length, at % length, start, start + 1};
        times[at] = 1, mode_machine[at] = at % length, started[at] = row;
    }
    shoptune_problem problem = shoptune_job_shop(jobs, length, first_operation, mode_machine, times);
    if (strstr(shape, "flow")) problem = shoptune_flow_shop(jobs, length, times);
    if (is_parallel) problem = shoptune_problem_of(SHOPTUNE_KIND_PARALLEL, jobs, 1, times);
    problem.started = started;
    problem.now = (int32_t)(jobs * length);

    shoptune_options options = shoptune_default_options();
    shoptune_solver *solver;
    size_t bytes;
    if (shoptune_workspace_size(&problem, &options, &bytes, NULL)) return 1;
    return shoptune_init(malloc(bytes), bytes, &problem, &options, &solver, NULL) != SHOPTUNE_OK;
}
