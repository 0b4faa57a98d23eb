#pragma once

// For check=1: panics unless the page tables, the frame table, the swap map and the policy's lists
// all tell the same story.
void audit(void);
