# The labs. docs/teaching.md is the instructor's guide.

.PHONY: grade handout grade-class gradescope expected graded-parts graded-kernel graded-symbols

# $(call lab_flag,--flag,VARIABLE[,default]): quoted, so that no shell takes it for a command.
lab_flag = $(if $(value $(2))$(3),$(1)='$(subst ','\'',$(or $(value $(2)),$(3)))')
grader   = $(Q)tools/pagelab grade $(call lab_flag,--lab,LAB)
seeded   = $(grader) $(call lab_flag,--seed,SEED)

grade: ## Grade this tree: [LAB=clock] [ONLY=check]
	$(call setup,build qemu)
	$(seeded) $(call lab_flag,--only,ONLY)

handout: ## Write a student's tree: LAB=clock [OUT=dir]
	$(grader) $(call lab_flag,--handout,OUT,$(BUILD)/handout/$(LAB))

grade-class: ## Grade a folder into a CSV: LAB=clock SUBMISSIONS=dir [SEED=words] [OUT=file]
	$(call setup,build qemu)
	$(seeded) $(call lab_flag,--submissions,SUBMISSIONS,submissions) \
		$(call lab_flag,--csv,OUT,$(LAB)-grades.csv)

gradescope: ## Write a Gradescope autograder: LAB=clock [SEED=words] [OUT=file]
	$(call setup,build)
	$(seeded) $(call lab_flag,--gradescope,OUT,$(BUILD)/gradescope/$(LAB).zip)

expected: ## Take this tree's answers as the right ones, after a change to a rubric: [LAB=clock]
	$(call setup,build)
	$(grader) --write-expected

# ---- What the grader builds ----

LAB_PROGRAMS := $(patsubst labs/programs/%.c,$(BUILD)/labs/%,$(wildcard labs/programs/*.c))
# They are locked in memory, so that no count depends on how the compiler laid them out.
# hotcold needs the timer, which a bystander's instructions do not drive, and locks itself.
BYSTANDERS   += $(filter-out hotcold,$(notdir $(LAB_PROGRAMS)))

$(LAB_PROGRAMS): $(BUILD)/labs/%: $(call objects,user,labs/programs/%.c $(USER_LIBRARY)) \
                                  user/lib/program.ld
	$(link_program)

# The graded kernel is the one that gdb runs, which links in a moment. The lab's files, WITHOUT,
# give way to WITH: the same files, or stand-ins for those that do not compile.
GRADED_OBJECTS := $(call objects,debug,$(filter-out $(WITHOUT),$(KERNEL_SOURCES)))
GRADED_CC      := $(CROSS)gcc $(filter-out -MMD -MP,$(KERNEL_FLAGS)) $(DEBUG_FLAGS) -Ikernel/policy
WRAP_START     := -Wl,--wrap=policy_start

graded-parts: $(GRADED_OBJECTS) fs.img $(LAB_PROGRAMS)
	@mkdir -p $(BUILD)/labs

graded-kernel:
	$(Q)$(GRADED_CC) -include labs/support/not-implemented.h $(LINK) -T linker.ld $(GRADED_OBJECTS) \
		$(WITH) $(if $(REFEREE),$(REFEREE) $(WRAP_START)) -o '$(GRADED)'
	$(Q)$(CROSS)nm -n '$(GRADED)' > '$(GRADED:.elf=.map)'

# For the contest's rules: a policy after the preprocessor, and all that it needs from outside.
graded-symbols:
	$(Q)$(GRADED_CC) -E $(WITH) -o '$(GRADED).i'
	$(Q)$(GRADED_CC) -c $(WITH) -o '$(GRADED).o'
	$(Q)$(CROSS)nm -u '$(GRADED).o' > '$(GRADED).symbols'
