"""The code behind tools/pagelab. It needs only the standard library, except for plots."""
