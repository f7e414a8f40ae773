// A plant whose costs live in its own simulator: shoptune proposes sequences, the plant values them.
#include <shoptune.h>
#include <stdio.h>
#include <stdlib.h>

enum { BATCHES = 8, OBJECTIVES = 2 };
static const int degrees[BATCHES] = {620, 480, 700, 510, 660, 450, 590, 720};
static const int due[BATCHES] = {200, 90, 420, 500, 150, 330, 260, 380};
static unsigned char workspace[16384];

// A furnace uses energy to heat up, and time to cool down. The values are energy and lateness.
static void simulate(const uint32_t *sequence, int64_t *values) {
    int temperature = 400, clock = 0;
    values[0] = values[1] = 0;
    for (int i = 0; i < BATCHES; i++) {
        int change = degrees[sequence[i]] - temperature;
        temperature += change;
        clock += 40 + abs(change) / (change > 0 ? 10 : 4);
        if (change > 0) values[0] += change;
        if (clock > due[sequence[i]]) values[1] += clock - due[sequence[i]];
    }
}

int main(void) {
    shoptune_sequencer_options options = shoptune_sequencer_options_for(BATCHES, OBJECTIVES);
    shoptune_sequencer *sequencer;
    shoptune_error error;
    if (shoptune_sequencer_init(workspace, sizeof workspace, &options, &sequencer, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    uint32_t sequence[BATCHES];
    int64_t values[OBJECTIVES];
    for (int run = 0; run < 1000; run++) {
        if (shoptune_sequencer_ask(sequencer, sequence, BATCHES, NULL)) return 1;
        simulate(sequence, values);
        if (shoptune_sequencer_tell(sequencer, sequence, BATCHES, values, OBJECTIVES, NULL)) return 1;
    }

    size_t solutions;
    if (shoptune_sequencer_solutions(sequencer, &solutions)) return 1;
    for (size_t s = 0; s < solutions; s++) {
        if (shoptune_sequencer_values(sequencer, s, values, OBJECTIVES, NULL)) return 1;
        if (shoptune_sequencer_sequence(sequencer, s, sequence, BATCHES, NULL)) return 1;
        printf("energy %ld, lateness %ld:", (long)values[0], (long)values[1]);
        for (int i = 0; i < BATCHES; i++) printf(" %u", sequence[i]);
        printf("\n");
    }
    return 0;
}
