$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [places, models]
properties:
  download:
    description: Fetch the published files that are not in the mirror. Nothing else touches the network.
    type: boolean
    default: false
  mirror:
    description: A folder that holds published files under their published names. It is read in place.
    type: [string, "null"]
    default: null
  sources:
    description: Another address or hash for an entry of workflow/sources.yaml, by its name.
    type: object
    default: {}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        url: {description: An http or https address., type: string, pattern: "^https?://"}
        sha256:
          description: The file's SHA-256, or null to accept any.
          type: [string, "null"]
          pattern: "^[0-9a-f]{64}$"
  places:
    description: A list of places, or `all` for every place in the file that is not an aggregate.
    anyOf:
      - {const: all}
      - type: array
        minItems: 1
        items:
          description: A name, or a mapping with `name`.
          anyOf:
            - {type: string, minLength: 1}
            - type: object
              additionalProperties: false
              required: [name]
              properties:
                name: {description: A name or an ISO 3166 code., type: string, minLength: 1}
                start: {$ref: "#/$defs/day"}
                end: {$ref: "#/$defs/day"}
                days: {$ref: "#/$defs/days"}
                phases:
                  description: The window of the multi-phase models. By default it is the training window.
                  type: object
                  additionalProperties: false
                  properties:
                    start: {$ref: "#/$defs/day"}
                    end: {$ref: "#/$defs/day"}
                    changes:
                      description: The first day of each phase after the first, or `auto` to find them.
                      anyOf:
                        - {const: auto}
                        - {type: array, items: {$ref: "#/$defs/day"}}
                settings: {$ref: "#/$defs/settings"}
  window:
    description: The training window of a place that gives none.
    type: object
    additionalProperties: false
    default: {}
    properties:
      start: {$ref: "#/$defs/day"}
      end: {$ref: "#/$defs/day"}
      days: {$ref: "#/$defs/days"}
  horizon:
    description: The days to forecast, and to test on.
    type: integer
    minimum: 1
    maximum: 365
    default: 14
  paths:
    description: The simulated paths behind each forecast's quantiles.
    type: integer
    minimum: 10
    maximum: 100000
    default: 1000
  seed:
    description: The same seed gives the same numbers, on one core or many.
    type: integer
    minimum: 0
    default: 2021
  outputs:
    description: What the default target makes beside the scores and forecasts.
    type: array
    uniqueItems: true
    items: {enum: [figures, tables, thesis, backtest, maps, spatial, report]}
    default: [figures, tables, report]
  export_to:
    description: A LaTeX project that gets Plots/ and Chapters/. Only files that changed are touched.
    type: [string, "null"]
    default: null
  preload:
    description: Import the libraries once for all of a local run's jobs, rather than once a job.
    type: boolean
    default: true
  batch:
    description: How `places` is worked through when it is `all`, or names more than 12.
    type: object
    additionalProperties: false
    default: {}
    properties:
      size: {description: The places in one job., type: integer, minimum: 1, default: 25}
      figures: {description: Draw each place's figures and tables too., type: boolean, default: false}
  models:
    description: The models to fit, by name.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: string}
  settings: {$ref: "#/$defs/settings", default: {}}
  cases: {$ref: cases.schema.yaml, default: {}}
  cleaning: {$ref: cleaning.schema.yaml, default: {}}
  backtest: {$ref: backtest.schema.yaml, default: {}}
  maps: {$ref: maps.schema.yaml, default: {}}
  spatial: {$ref: spatial.schema.yaml, default: {}}
$defs:
  day:
    description: A day is written as 2021-02-16, or as `last` or `last-14` to count from the data's last day.
    type: string
    pattern: '^(\d{4}-\d\d-\d\d|last(\s*-\s*\d{1,5})?)$'
  days:
    description: The window's length, where it has no start.
    type: integer
    minimum: 1
    maximum: 3660
  settings:
    description: Each model's settings, under its name. The model checks them.
    type: object
    additionalProperties: {type: [object, "null"]}
