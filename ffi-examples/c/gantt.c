// A Gantt chart of the host's own problem on standard output. Given a file's name, it also dumps the problem
// there, for `shoptune solve` or for support.
#include <shoptune.h>
#include <stdio.h>

enum { JOBS = 4, MACHINES = 3 };
static const int32_t times[JOBS][MACHINES] = {{20, 40, 10}, {35, 50, 15}, {25, 30, 10}, {30, 45, 20}};
static const char *const orders[JOBS] = {"A-17", "A-18", "B-02", "C-40"};
static const char *const machines[MACHINES] = {"Saw", "Booth", "Packing"};
static unsigned char workspace[64 * 1024];
static char text[64 * 1024];

int main(int count, char **arguments) {
    shoptune_problem problem = shoptune_flow_shop(JOBS, MACHINES, &times[0][0]);
    shoptune_labels labels = shoptune_default_labels();
    labels.jobs = orders, labels.machines = machines;
    labels.unit = "minutes", labels.start = "2027-03-04T06:00";
    shoptune_options options = shoptune_default_options();
    options.workspace_limit = sizeof workspace;

    shoptune_document *document;
    shoptune_solver *solver;
    shoptune_error error = {0};
    if (shoptune_document_new(&problem, &labels, &document, &error) ||
        shoptune_init(workspace, sizeof workspace, &problem, &options, &solver, &error) ||
        shoptune_step(solver, 1000000, NULL) ||
        shoptune_document_result(document, solver, SHOPTUNE_FORMAT_SVG, 0, text, sizeof text, NULL, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    fputs(text, stdout);

    int failed = 0;
    if (count > 1) {
        FILE *dump = fopen(arguments[1], "w");
        failed = !dump || shoptune_document_to_json(document, text, sizeof text, NULL) || fputs(text, dump) < 0;
        failed |= dump && fclose(dump);
    }
    shoptune_document_release(document);
    return failed;
}
