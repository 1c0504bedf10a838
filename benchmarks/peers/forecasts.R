# Time one of the forecast package's models on log counts: its fit, and 14 days with a band.
# Usage: Rscript forecasts.R MODEL. Reads one series a line, and prints one CSV row for each.

suppressMessages(library(forecast))

model <- commandArgs(trailingOnly = TRUE)
run <- switch(model,
  holt_winters = function(x) hw(x, h = 14, lambda = 0),
  arima = function(x) forecast(auto.arima(x, lambda = 0), h = 14),
  nnar = function(x) forecast(nnetar(x, lambda = 0), h = 14, PI = TRUE, npaths = 1000)
)

seconds <- sapply(strsplit(readLines(file("stdin")), " "), function(words) {
  x <- ts(as.numeric(words), frequency = 7)
  once <- function() system.time(run(x))[["elapsed"]]
  # The net is too slow for a first call's costs to show.
  if (model == "nnar") once() else median(replicate(6, once())[-1])
})
write.csv(data.frame(seconds), row.names = FALSE)
