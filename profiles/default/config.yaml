# Snakemake applies this to every run.
rerun-incomplete: true # a run that was killed resumes
scheduler: greedy # the default solves an integer program after every job, which takes longer than most jobs
