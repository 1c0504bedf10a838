description: Where the case counts come from, and how to read them. A null option is told from the file.
type: object
additionalProperties: false
properties:
  source:
    description: A published source, by its name in workflow/sources.yaml.
    type: string
  file:
    description: A file of your own, read instead of the source.
    type: [string, "null"]
  column:
    description: The counts to use; cases, deaths or any column's name.
    type: [string, "null"]
  cumulative:
    description: Whether the counts are running totals.
    type: [boolean, "null"]
  date_column:
    description: The column of dates.
    type: [string, "null"]
  place_column:
    description: The column of places.
    type: [string, "null"]
  date_order:
    description: How to read a date such as 02/03/21.
    type: [string, "null"]
    enum: [dmy, mdy, ymd, null]
  week_date:
    description: The day of its week that a weekly total is dated on.
    type: [string, "null"]
    enum: [start, end, null]
  decimal:
    description: The decimal mark. The other mark groups thousands.
    type: [string, "null"]
    enum: [point, comma, null]
  encoding:
    description: The file's encoding, such as cp1252.
    type: [string, "null"]
  sheet:
    description: A workbook's sheet, or a file in a zip.
    type: [string, "null"]
