/* Six generated problems, each with only a cost function, and an annealer that can be tuned for each. */
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { TARDINESS, KEYBOARD, CHANNELS, SEATING, MEDIANS, APPLIANCES, PROBLEMS };
enum { ORDER, CHOICES, SUBSET };
enum { MOST = 120, TABLE = 8, SLOTS = 48 };

typedef struct {
  int problem, space;
  uint32_t items, entries, sizes[MOST];
  double pairs[MOST][MOST], apart[MOST][MOST], weight[MOST], length[MOST], due[MOST], cap;
} instance;

static double uniform(uint64_t *state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (double)(*state >> 11) / 9007199254740992.0;
}

static uint32_t below(uint64_t *state, uint32_t bound) { return (uint32_t)(uniform(state) * bound); }

static void generate(instance *it, int problem, uint64_t seed) {
  static const uint32_t items[PROBLEMS] = {40, 30, 80, 64, 120, 30};
  static const int spaces[PROBLEMS] = {ORDER, ORDER, CHOICES, ORDER, SUBSET, CHOICES};
  uint64_t state = seed * 7919 + (uint64_t)problem, *r = &state;
  double x[MOST], y[MOST];
  memset(it, 0, sizeof *it);
  it->problem = problem;
  it->space = spaces[problem];
  it->items = items[problem];
  it->entries = problem == MEDIANS ? 12 : it->items;
  uniform(r);
  for (uint32_t i = 0; i < it->items; i++) {
    x[i] = uniform(r);
    y[i] = uniform(r);
    it->weight[i] = 1 + below(r, 9);
    it->length[i] = problem == APPLIANCES ? 2 + below(r, 7) : 50 + below(r, 100);
    it->due[i] = problem == APPLIANCES ? below(r, SLOTS - 8) : below(r, 2500);
    it->sizes[i] = problem == APPLIANCES ? SLOTS + 1 - (uint32_t)it->length[i] : 6;
    it->cap += 1.3 * it->weight[i] * it->length[i] / SLOTS;
  }
  for (uint32_t i = 0; i < it->items; i++) {
    for (uint32_t j = 0; j < it->items; j++) {
      const double draw = uniform(r), distance = hypot(x[i] - x[j], y[i] - y[j]);
      if (problem == TARDINESS) it->pairs[i][j] = floor(50 * draw);
      if (problem == KEYBOARD) it->pairs[i][j] = draw * draw * draw / ((i + 2) * (j + 2));
      if (problem == KEYBOARD) it->apart[i][j] = hypot((int)(i % 10) - (int)(j % 10), (int)(i / 10) - (int)(j / 10));
      if (problem == CHANNELS) it->pairs[i][j] = 1 / (1 + pow(distance / 0.12, 3));
      if (problem == SEATING) it->pairs[i][j] = draw < 0.12 ? 0 : draw > 0.95 ? 30 : 5 + floor(6 * distance);
      if (problem == MEDIANS) it->pairs[i][j] = it->weight[j] * distance;
    }
  }
}

static double tardiness(const instance *it, const uint32_t *order) {
  double time = 0, sum = 0;
  for (uint32_t i = 0; i < it->items; i++) {
    const uint32_t job = order[i];
    time += it->length[job] + (i ? it->pairs[order[i - 1]][job] : 0);
    sum += time > it->due[job] ? it->weight[job] * (time - it->due[job]) : 0;
  }
  return sum;
}

/* The travel of one finger, for letters whose frequencies follow Zipf's law. */
static double keyboard(const instance *it, const uint32_t *letters) {
  double sum = 0;
  for (uint32_t i = 0; i < it->items; i++) {
    for (uint32_t j = 0; j < i; j++) {
      sum += (it->pairs[letters[i]][letters[j]] + it->pairs[letters[j]][letters[i]]) * it->apart[i][j];
    }
  }
  return sum;
}

/* Radios disturb those near them on the same channel, and less on the next. */
static double channels(const instance *it, const uint32_t *channel) {
  static const double overlap[11] = {0, 0, 0, 0, 0.25, 1, 0.25, 0, 0, 0, 0};
  double sum = 0;
  for (uint32_t i = 0; i < it->items; i++) {
    double row = 0;
    for (uint32_t j = 0; j < i; j++) row += it->pairs[i][j] * overlap[5 + channel[i] - channel[j]];
    sum += row;
  }
  return sum;
}

static double seating(const instance *it, const uint32_t *guests) {
  double sum = 0;
  for (uint32_t i = 0; i < it->items; i++) {
    for (uint32_t j = i - i % TABLE; j < i; j++) sum += it->pairs[guests[i]][guests[j]] + it->pairs[guests[j]][guests[i]];
  }
  return sum;
}

static double medians(const instance *it, const uint32_t *sites) {
  double nearest[MOST], sum = 0;
  memcpy(nearest, it->pairs[sites[0]], sizeof nearest);
  for (uint32_t i = 1; i < it->entries; i++) {
    const double *row = it->pairs[sites[i]];
    for (uint32_t j = 0; j < MOST; j++) nearest[j] = row[j] < nearest[j] ? row[j] : nearest[j];
  }
  for (uint32_t j = 0; j < MOST; j++) sum += nearest[j];
  return sum;
}

/* The bill under a tariff that rises through the day, and the nuisance of starting at the wrong time. */
static double appliances(const instance *it, const uint32_t *starts, double *violation) {
  double load[SLOTS] = {0}, sum = 0;
  for (uint32_t i = 0; i < it->items; i++) {
    for (uint32_t slot = starts[i]; slot < starts[i] + it->length[i]; slot++) load[slot] += it->weight[i];
    sum += 0.5 * fabs(starts[i] - it->due[i]);
  }
  for (uint32_t slot = 0; slot < SLOTS; slot++) {
    sum += load[slot] * (slot < 14 ? 0.4 : slot < 34 ? 1 : 2);
    *violation += load[slot] > it->cap ? load[slot] - it->cap : 0;
  }
  return sum;
}

static double cost_of(const instance *it, const uint32_t *state, double *violation) {
  static double (*const costs[])(const instance *, const uint32_t *) = {tardiness, keyboard, channels, seating, medians};
  *violation = 0;
  return it->problem == APPLIANCES ? appliances(it, state, violation) : costs[it->problem](it, state);
}

static void exchange(uint32_t *state, uint32_t i, uint32_t j) {
  const uint32_t first = state[i];
  state[i] = state[j];
  state[j] = first;
}

static void randomize(const instance *it, uint32_t *state, uint64_t *r) {
  for (uint32_t i = 0; i < it->items; i++) {
    state[i] = it->space == CHOICES ? below(r, it->sizes[i]) : i;
    if (it->space != CHOICES) exchange(state, i, below(r, i + 1));
  }
}

/* An order: a swap, an insertion, or the insertion of two or three. Choices: any other, the next, or an exchange. */
static void move(const instance *it, uint32_t *state, uint32_t kind, uint64_t *r) {
  const uint32_t n = it->items, i = below(r, it->entries), j = (i + 1 + below(r, n - 1)) % n;
  if (it->space == SUBSET) {
    exchange(state, i, it->entries + below(r, n - it->entries));
  } else if (it->space == ORDER && kind == 0) {
    exchange(state, i, j);
  } else if (it->space == ORDER) {
    for (uint32_t count = kind == 1 ? 1 : 2 + below(r, 2); count > 0; count--) {
      for (uint32_t at = i; at != j; at = at < j ? at + 1 : at - 1) exchange(state, at, at < j ? at + 1 : at - 1);
    }
  } else if (kind == 2 && state[i] != state[j] && state[i] < it->sizes[j] && state[j] < it->sizes[i]) {
    exchange(state, i, j);
  } else {
    const uint32_t size = it->sizes[i], step = kind != 1 ? 1 + below(r, size - 1) : below(r, 2) ? 1 : size - 1;
    state[i] = (state[i] + step) % size;
  }
}

/* What there is to tune. `shares` are those of the second and the third kind of move. */
typedef struct {
  double hot, cold, shares[2], penalty;
} tuning;

/* The best feasible cost that textbook annealing finds from a random start. */
static double anneal(const instance *it, const tuning *how, uint32_t trials, uint64_t seed) {
  uint64_t state = seed * 104729 + 1, *r = &state;
  uint32_t current[MOST], next[MOST];
  double best = INFINITY, energy = INFINITY, temperature = how->hot, violation;
  const double factor = pow(how->cold / how->hot, 1.0 / trials);
  randomize(it, current, r);
  for (uint32_t trial = 0; trial < trials; trial++, temperature *= factor) {
    const double draw = uniform(r);
    memcpy(next, current, sizeof next);
    move(it, next, draw < how->shares[0] ? 1 : draw < how->shares[0] + how->shares[1] ? 2 : 0, r);
    const double cost = cost_of(it, next, &violation), penalized = cost + how->penalty * violation;
    if (violation == 0 && cost < best) best = cost;
    if (penalized <= energy || uniform(r) < exp((energy - penalized) / temperature)) {
      memcpy(current, next, sizeof next);
      energy = penalized;
    }
  }
  return best;
}
