description: What to do with negative counts and with days that had no report.
type: object
additionalProperties: false
properties:
  negatives:
    description: Take a negative count off the days before it (spread), set it to 0 (zero), or stop (refuse).
    type: string
    enum: [spread, zero, refuse]
  correction_share:
    description: A negative count reaches back until it is at most this part of the days that it comes off.
    type: number
    exclusiveMinimum: 0
    maximum: 1
  zeros:
    description: Take unlikely zeros for days without a report (judge), or believe every zero (keep).
    type: string
    enum: [judge, keep]
  least_expected:
    description: A run of zeros is unlikely when at least this many cases were expected in it.
    type: number
    exclusiveMinimum: 0
