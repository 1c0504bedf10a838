description: An SEIRD epidemic on a population grid. See docs/spatial.md.
type: object
additionalProperties: false
properties:
  areas:
    description: The areas to simulate, each a country's name or a mapping with its outbreak.
    type: array
    items:
      anyOf:
        - {type: string, minLength: 1}
        - {$ref: "#/$defs/area"}
    default: []
  epoch:
    description: The year of GHS-POP, from 1975 to 2030 in fives.
    type: integer
    minimum: 1975
    maximum: 2030
    multipleOf: 5
    default: 2015
  raster: {$ref: "#/$defs/raster", default: null}
  cell_km: {$ref: "#/$defs/cell_km", default: 4}
  min_density: {$ref: "#/$defs/min_density", default: 156.25}
  days: {$ref: "#/$defs/days", default: 11}
  runs:
    description: Random runs in whole people behind each scenario's 95% band; 0 draws no band.
    type: integer
    minimum: 0
    maximum: 10000
    default: 0
  model:
    description: The model's constants. Rates are per day.
    type: object
    additionalProperties: false
    default: {}
    properties:
      w:
        description: Daily exposures by one case in a 4 km square of 19,200 people that is 4 km away.
        type: number
      w0:
        description: The same in the case's own square.
        type: number
      scale:
        description: Multiplies w and w0. Null calibrates it to the cases.
        type: [number, "null"]
      kappa:
        description: The share of the exposed who fall ill.
        type: number
      gamma:
        description: The share of the exposed who become susceptible again.
        type: number
      beta:
        description: The share of the infectious who die.
        type: number
      sigma:
        description: The share of the infectious who recover.
        type: number
      max_density:
        description: Susceptible people per km² beyond which a crowd adds no risk.
        type: number
$defs:
  area:
    type: object
    additionalProperties: false
    required: [name]
    properties:
      name:
        description: The area's name in titles and folders, and its boundary unless one is given.
        type: string
        minLength: 1
      boundary: {$ref: "#/$defs/boundary"}
      start:
        $ref: "#/$defs/day"
        description: The first day, written as 2020-03-16. For a place's cases, the default is its first with 100.
      cases:
        description: >-
          Running totals from the first day on, or the name of a place in the run's case data.
          With none, an outbreak of 100 cases is assumed.
        anyOf:
          - {type: string, minLength: 1}
          - {$ref: "#/$defs/totals"}
      credit:
        description: Where a list of cases comes from, for the foot of figures and tables.
        type: string
      fit_until:
        $ref: "#/$defs/day"
        description: The origin of a forecast that is fitted up to it and scored after it, written as 2020-03-21.
      regions:
        description: Parts of the area with totals of their own.
        type: array
        maxItems: 500
        items:
          type: object
          additionalProperties: false
          required: [name]
          properties:
            name: {description: The region's name., type: string, minLength: 1}
            boundary:
              $ref: "#/$defs/boundary"
              description: Countries, Irish counties or boundary files. One region may have none, and takes the rest.
            cases: {$ref: "#/$defs/totals"}
      scenarios:
        description: Changes of transmission. Entries with one name are the steps of one scenario.
        type: array
        maxItems: 50
        items:
          type: object
          additionalProperties: false
          required: [name, from, factor]
          properties:
            name: {description: The scenario's name., type: string, minLength: 1}
            from: {$ref: "#/$defs/day"}
            factor:
              description: What multiplies the calibrated transmission from that day on.
              type: number
              minimum: 0
              maximum: 1000
      raster: {$ref: "#/$defs/raster"}
      cell_km: {$ref: "#/$defs/cell_km"}
      min_density: {$ref: "#/$defs/min_density"}
      days: {$ref: "#/$defs/days"}
  boundary:
    description: A country, an Irish county or a boundary file; or a list of them.
    anyOf:
      - {type: string, minLength: 1}
      - {type: array, minItems: 1, items: {type: string, minLength: 1}}
  totals:
    description: Running totals of cases from the first day on; null is a day with no report.
    type: array
    minItems: 1
    maxItems: 1001
    items: {type: [number, "null"], minimum: 0}
  day:
    description: A day is written as 2020-03-16.
    type: string
    pattern: '^\d{4}-\d\d-\d\d$'
  raster:
    description: A raster of people per cell, in any projection, read instead of GHS-POP.
    type: [string, "null"]
  cell_km:
    description: The side of a cell, from 0.1 to 500 km.
    type: number
  min_density:
    description: Cells with fewer people per km² are emptied.
    type: number
  days:
    description: Days to simulate. A longer list of cases lengthens the run.
    type: integer
    minimum: 1
    maximum: 1000
