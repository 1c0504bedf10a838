rule download:
    """Fetch the published files that this run needs (with download=true)."""
    input:
        lambda wildcards: [one.path for one in TARGETS.inputs(wildcards) if one.origin == "download"],
        expand(DOWNLOADED_FILES, revision=WEIGHTS.revisions),


rule download_file:
    """Fetch one file of workflow/sources.yaml, and check it before it replaces an earlier copy."""
    output:
        update("resources/{file}"),
    log:
        "results/logs/download/{file}.log",
    wildcard_constraints:
        file=SOURCES.file_pattern(),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=300,
        runtime=60,
    params:
        source=published,
    script:
        "../../scripts/download.py"


rule download_weights:
    """Fetch Chronos-2's weights from the Hugging Face hub, for a run that asks for its models."""
    output:
        [update(file) for file in DOWNLOADED_FILES],
    log:
        "results/logs/download/chronos-2/{revision}.log",
    wildcard_constraints:
        revision="|".join(map(re.escape, WEIGHTS.revisions)) or "main",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=60,
    params:
        revision=lambda wildcards: WEIGHTS.revisions.get(wildcards.revision, wildcards.revision),
    script:
        "../../scripts/download_weights.py"


rule refresh:
    """Ask each live source whether its file has changed, and fetch it if so (with download=true)."""
    log:
        # A rule with no output runs whenever it is asked for.
        "results/logs/refresh.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=300,
        runtime=60,
    params:
        files=lambda wildcards: [one.path for one in TARGETS.known_inputs if one.origin == "download"],
    script:
        "../../scripts/refresh.py"


rule provenance:
    """Record each input's address, hash and date, the config, and the package versions."""
    input:
        lambda wildcards: [chosen.path for chosen in TARGETS.inputs(wildcards)],
        WEIGHTS.files(WEIGHTS.models),
    output:
        "results/provenance.json",
    log:
        "results/logs/provenance.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=300,
        runtime=5,
    params:
        config=dict(config),
        inputs=lambda wildcards: [asdict(chosen) for chosen in TARGETS.inputs(wildcards)],
        weights=WEIGHTS.described,
        nets=WEIGHTS.nets,
        own_models=OWN_CODE,
    script:
        "../../scripts/provenance.py"


TARGETS.offer("core", rules.provenance.output)
if not config["download"] and not config["mirror"]:
    TARGETS.leave_out("download", "the downloads", "add --config download=true")
