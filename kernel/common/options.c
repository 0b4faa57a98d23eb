#include "common/options.h"

#include "common/registry.h"

#include <string.h>

#define DEFAULT_POLICY "clock"
#define MAX_FRAMES     (1 << 22)
#define MAX_TIME       1000000000000 // instructions or references

#define KEY(field)        .name = #field, .offset = offsetof(struct options, field)
#define POLICY_KEY(field) KEY(field), .of_policy = true
#define CHOICES(names)    .choices = (names), .max = COUNT_OF(names) - 1

static const char *const ad_names[] = {"hardware", "software"};
static const char *const console_names[] = {"terminal", "pipe"};
static const char *const log_names[] = {"report", "events", "steps"};

const struct option_key option_keys[] = {
    {POLICY_KEY(frames), .initial = 64, .min = 1, .max = MAX_FRAMES,
     .help = "frames that the policy manages"},
    {POLICY_KEY(tick), .initial = UNSET, .max = MAX_TIME,
     .help = "time between ticks, in instructions or references; 0 for none"},
    {POLICY_KEY(tau), .initial = UNSET, .max = MAX_TIME,
     .help = "the working-set window, in instructions or references"},
    {POLICY_KEY(seed), .initial = 1, .max = UINT64_MAX, .help = "starts the random numbers"},
    {POLICY_KEY(loadref), .initial = UNSET, .max = 1,
     .help = "whether the reference that loads a page sets R"},
    {POLICY_KEY(bits), .initial = 8, .min = 1, .max = 32, .help = "width of aging's counters"},
    {POLICY_KEY(pending), .initial = 1, .max = 1,
     .help = "whether nfu and aging count R between ticks"},
    {POLICY_KEY(chances), .initial = 2, .min = 1, .max = 1000, .help = "the N of nth-chance"},
    {POLICY_KEY(writes), .initial = 8, .max = MAX_FRAMES,
     .help = "most writes that one turn of wsclock starts"},
    {KEY(ad), CHOICES(ad_names), .help = "who keeps the A and D bits"},
    {KEY(quantum), .initial = 50000, .min = 1, .max = MAX_TIME,
     .help = "instructions that a process runs before the next has a turn"},
    {KEY(latency), .max = MAX_TIME, .help = "instructions that a page takes to come from disk"},
    {KEY(loadcontrol), .max = 1, .help = "suspend processes while the working sets do not fit"},
    {KEY(prepage), .max = 1, .help = "bring back a resumed process's working set at once"},
    {KEY(batch), .initial = 16, .min = 1, .max = MAX_BATCH,
     .help = "dirty pages gathered into one write"},
    {KEY(readahead), .max = MAX_BATCH, .help = "swap slots read ahead of a fault"},
    {KEY(verbose), .max = 1, .help = "explain each fault on one line"},
    {KEY(check), .max = 1, .help = "audit the pager's tables after each fault"},
    {KEY(quiet), .max = 1, .help = "keep the kernel's messages and report off the console"},
    {KEY(console), CHOICES(console_names), .help = "whether input is echoed and can be edited"},
    {KEY(log), CHOICES(log_names), .help = "how much goes to the log disk"},
};
const size_t option_key_count = COUNT_OF(option_keys);

struct options options;

static uint64_t *field_of(struct options *target, const struct option_key *key) {
    return (uint64_t *)((char *)target + key->offset);
}

uint64_t options_get(const struct options *source, const struct option_key *key) {
    return *(const uint64_t *)((const char *)source + key->offset);
}

void options_reset(struct options *target) {
    target->policy = policy_find(DEFAULT_POLICY);
    for (size_t i = 0; i < option_key_count; i++)
        *field_of(target, &option_keys[i]) = option_keys[i].initial;
}

// The value in "name=value", or NULL if `word` does not start with that name.
static const char *value_for(const char *name, const char *word) {
    size_t length = strlen(name);
    bool matches = strlen(word) > length && memcmp(word, name, length) == 0 && word[length] == '=';
    return matches ? word + length + 1 : NULL;
}

static bool set_policy(struct options *target, const char *name, struct sink *errors) {
    const struct policy *found = policy_find(name);
    if (found) {
        target->policy = found;
        return true;
    }
    print(errors, "unknown policy '%s'; allowed:", name);
    for (size_t i = 0; i < policy_count; i++)
        print(errors, " %s", policies[i]->name);
    return false;
}

static bool set_choice(uint64_t *field, const struct option_key *key, const char *text,
                       struct sink *errors) {
    for (*field = 0; *field <= key->max; ++*field)
        if (strcmp(text, key->choices[*field]) == 0)
            return true;
    print(errors, "bad value '%s' for %s; allowed:", text, key->name);
    for (uint64_t choice = 0; choice <= key->max; choice++)
        print(errors, " %s", key->choices[choice]);
    return false;
}

static bool set_number(uint64_t *field, const struct option_key *key, const char *text,
                       struct sink *errors) {
    if (parse_number(text, field) && *field >= key->min && *field <= key->max)
        return true;
    print(errors, "bad value '%s' for %s; allowed: %lu to %lu", text, key->name, key->min,
          key->max);
    return false;
}

bool options_set(struct options *target, const char *word, bool policy_only, struct sink *errors) {
    const char *value = value_for("policy", word);
    if (value)
        return set_policy(target, value, errors);
    for (const struct option_key *key = option_keys; key < option_keys + option_key_count; key++) {
        value = value_for(key->name, word);
        if (value && (key->of_policy || !policy_only))
            return (key->choices ? set_choice : set_number)(field_of(target, key), key, value,
                                                            errors);
    }
    print(errors, "unknown option '%s'; allowed, as key=value: policy", word);
    for (size_t i = 0; i < option_key_count; i++)
        if (option_keys[i].of_policy || !policy_only)
            print(errors, " %s", option_keys[i].name);
    return false;
}

bool options_check(const struct options *source, struct sink *errors) {
    frame_t limit = source->policy->max_frames;
    if (limit == 0 || source->frames <= limit)
        return true;
    print(errors, "bad value '%lu' for frames; allowed with %s: 1 to %u", source->frames,
          source->policy->name, limit);
    return false;
}
