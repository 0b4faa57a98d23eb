"""The labs: their rubrics, their handouts, the grader and the instructor's tools."""
