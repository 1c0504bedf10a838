description: The maps and world figures. A day that the data does not cover gives way to its last day.
type: object
additionalProperties: false
properties:
  total_date:
    description: The last day of the world's daily curve, and of its total.
    $ref: "#/$defs/day"
    default: last
  world_date:
    description: The last of the 14 days on the maps of the world and Europe.
    $ref: "#/$defs/day"
    default: last
  county_date:
    description: The day of the Irish counties' totals, and the last of their 14 days.
    $ref: "#/$defs/day"
    default: last
  county_source:
    description: The counties' cases, by their name in workflow/sources.yaml; null draws no counties.
    type: [string, "null"]
    enum: [county_cases, county_cases_live, null]
    default: county_cases
  compare:
    description: Daily cases per million. The first country is drawn beside each other one, then all together.
    type: object
    additionalProperties: false
    default: {}
    properties:
      countries:
        description: Names or ISO 3166 codes. With fewer than two, nothing is compared.
        type: array
        maxItems: 12
        uniqueItems: true
        items: {type: string, minLength: 1}
        default: []
      start:
        description: The first day drawn.
        $ref: "#/$defs/day"
        default: last-62
      end:
        description: The last day drawn.
        $ref: "#/$defs/day"
        default: last
$defs:
  day:
    description: A day is written as 2021-02-16, or as `last` or `last-14` to count from the data's last day.
    type: string
    pattern: '^(\d{4}-\d\d-\d\d|last(\s*-\s*\d{1,5})?)$'
