# Gibbons's thesis of 2021. Edit this file, or override a key: snakemake --cores 2 --config horizon=21
# Mappings merge with the defaults key by key, and lists replace them. docs/reference/keys.md has every key.

# Where published files come from. With neither, the run uses the small bundled inputs and no network.
download: false
mirror: null # a folder that holds them under their published names

# A list of names, or of mappings as below; or `all` for every country in the file.
places:
  - name: Ireland
    start: 2021-01-12
    end: 2021-02-16
    phases: {start: 2020-12-16, changes: [2021-01-08], end: 2021-01-30} # or changes: auto
  - name: Italy
    start: 2021-01-02
    end: 2021-02-16
    phases: {start: 2020-12-16, changes: [2021-01-06], end: 2021-01-30}
  - name: United States
    start: 2021-01-06
    end: 2021-02-16
    phases: {start: 2020-11-16, changes: [2021-01-07], end: 2021-01-30}

only: [] # picks among them for one run, and keeps their settings: --config only=Ireland

# The training window of a place that gives none. `last` is the data's last day: `last-14` keeps
# a fortnight back to test on, and `last` forecasts days that have not been seen.
# With no `days` it is 42 days, 104 weeks or 60 months, by the data's step.
window: {end: last-14}

horizon: 14 # days to forecast and to test on, or such as 26w or 6m
paths: 1000 # simulated paths behind each forecast's quantiles
seed: 2021

# Late reports, growth and R (docs/how-to/nowcast.md). A place can have its own `exclude` and `threshold`.
exclude: [] # counts that you know to be wrong: [2021-02-01, 2021-02-05..2021-02-07]
delay: null # [mean, sd] in days, for a file with no history of reports
generation_time: null # [mean, sd] in days, for R
disease: null # or a published one: covid-19, ebola, influenza, measles or sars
threshold: null # results/thresholds.csv gets the chance that each period reaches it

# The season and alarms, for data that span years (docs/how-to/season.md).
season_start: null # the number of its first week or month; null is the data's usual trough
skip_season: [] # earlier seasons to leave out of the thresholds: [2009-10]
alpha: 0.05 # the nominal chance that an ordinary count raises an alarm

# What a plain `snakemake` makes beside the scores and forecasts. Each can still be asked for by name.
outputs: [figures, tables, thesis, backtest, maps, spatial, report]
label: null # what to call the values, such as hospital admissions; null takes the file's word
boundaries: null # a GeoJSON, GeoPackage or shapefile of your places, for the web page's map
export_to: null # your LaTeX project, which gets Plots/ and Chapters/; see docs/how-to/feed-a-thesis.md

# A change redraws, and refits nothing (docs/reference/figures.md).
figures:
  width: 160 # mm
  font: sans # or serif, which is LaTeX's, or an installed family
  size: 8 # points
  titles: true
  parameters: true # the line of a fit's parameters and errors
  source: true
  alone: false # true draws each model by itself, and adds its own forecast figure
  formats: [pdf] # and png, svg

models: # add your own as a .py file, whose code is then run (docs/how-to/your-own-model.md)
  - moving_average
  - naive
  - base
  - base_cumulative
  - base_both
  - base_refined
  - periodic
  - periodic_joint
  - phases
  - phases_periodic
  - holt_winters
  - holt_winters_multiplicative
  - arima
  - nnar
  - ensemble # a blend of `learned`, `trend` and `seasonal`, each of which can be listed too

# A single number in place of a grid fixes that parameter. A place can have `settings` of its own.
settings:
  # learned: {weights: net.npz} # a file that `casecast train` wrote, which `ensemble` then runs too
  moving_average: {passes: 3}
  base: # its variants and `periodic` start from these too
    q: [5, 6, 7]
    a: {min: 0.1, max: 1.5, points: 40}
    b: {min: 0.1, max: 0.9, points: 40}
  periodic:
    c1: {min: 0.04, max: 0.2, points: 17}
    c2: {min: 0.04, max: 0.2, points: 17}
  phases:
    q: [5, 6, 7]
    a: {min: 0.1, max: 2.5, points: 50}
    b: {min: 0.1, max: 0.9, points: 50}
  ensemble:
    pool: false # true learns from every place in the file, so a change to any of them refits it

# The counts. A null option is detected from the file; docs/reference/input-files.md has the layouts.
cases:
  source: jhu # a name in workflow/sources.yaml
  file: null # your own CSV, TSV, workbook, zip or gz, read instead of the source
  by: [] # columns such as age or pathogen, each of whose values is forecast in each place
  column: null # cases, deaths or any column's name
  cumulative: null # true for running totals
  date_column: null
  place_column: null
  date_order: null # dmy, mdy or ymd
  week_date: null # a weekly total is dated on its week's start or end
  decimal: null # point or comma
  encoding: null
  sheet: null # a workbook's sheet, or a file in a zip

# Other series for the same places, such as emergency visits. An entry takes the reading keys of `cases`.
signals: [] # [visits.csv, {file: wastewater.csv, column: copies}]

# Every change is flagged and reported; see docs/methods/cleaning.md.
cleaning:
  negatives: spread # off the days before; or zero, or refuse
  correction_share: 0.1 # a negative count reaches back until it is at most this part of those days
  zeros: judge # unlikely zeros are days without a report; or keep
  least_expected: 8 # zeros are unlikely where this many cases were expected

# Forecasts from the weeks up to each place's window's end, scored on what followed (docs/how-to/backtest.md).
backtest:
  models: [naive, base, ensemble]
  origins: 8
  every: 1 # weeks between origins
  weeks: 2 # to forecast and score, up to 52; of monthly counts, the months
  days: null # the training window: 42 for daily counts, longer for weekly and monthly
  sample: 5 # places, when they are batched

# Maps and world figures (docs/reference/maps.md). A day can be `last`, which also replaces one outside the data.
maps:
  total_date: 2021-02-23 # the end of the world's curve
  world_date: 2021-02-22 # the end of the 14 days on the maps of the world and Europe
  county_date: 2021-02-21
  county_source: county_cases # null draws no Irish counties
  compare: # the first country beside each of the others, and then all together
    countries: [Ireland, Italy, Netherlands, United Kingdom, United States, Germany]
    start: 2020-12-15
    end: 2021-02-15

# An epidemic on a population grid (docs/methods/gravity-seird.md). The people come from GHS-POP, or with no download
# or mirror from a stand-in for Ireland. Another area needs only its name: areas: [Uruguay]
spatial:
  raster: null # your own raster of people per cell
  raster_credit: null # its name, for the foot of figures and tables
  epoch: 2015
  cell_km: 4
  min_density: 156.25 # people per km²; emptier cells are dropped
  days: 11
  runs: 0 # random runs in whole people, for 95% bands
  model: {scale: null, kappa: 0.18, gamma: 0, beta: 0.001550098, sigma: 0.002138126} # null calibrates
  areas:
    - name: Ireland
      boundary: [Ireland, Northern Ireland]
      start: 2020-03-16
      cases: [275, 354, 434, 634, 769, 889, 1034, 1273, 1501] # running totals, or a place in the case data
      credit: official counts, March 2020
      fit_until: 2020-03-21 # a second fit stops here, and is scored on the days after
      regions:
        - name: West
          boundary: [Clare, Donegal, Galway, Leitrim, Limerick, Mayo, Roscommon, Sligo]
          cases: [30, 38]
        - name: South
          boundary: [Carlow, Cork, Kerry, Kilkenny, Tipperary, Waterford, Wexford]
          cases: [70, 83]
        - {name: East, cases: [120, 168]} # the rest
        - {name: North, boundary: Northern Ireland, cases: [52, 62]}
      scenarios:
        - {name: A quarter fewer contacts from 18 March, from: 2020-03-18, factor: 0.75}
        - {name: Half the contacts from 18 March, from: 2020-03-18, factor: 0.5}
      regional: # every county's next fortnight; it needs download or mirror
        cases: {source: county_cases}
        until: 2021-02-07
        backtest: 8 # past weeks
        scenarios:
          - {name: A third fewer contacts in Dublin, from: 2021-02-08, factor: 0.67, regions: Dublin}
