# Judge a given ARIMA order against auto.arima's. R fits both, by the same call.
# Reads lines of "p d q P D Q constant" and then a series, and prints one CSV row for each.

suppressMessages(library(forecast))

aicc <- function(x, order, constant) {
  fit <- function(method) {
    Arima(x, order = order[1:3], seasonal = order[4:6], include.constant = constant, method = method)$aicc
  }
  # The two methods differ only in where the likelihood's search starts, and either can fail.
  min(sapply(c("CSS-ML", "ML"), function(method) tryCatch(suppressWarnings(fit(method)), error = \(e) Inf)))
}

rows <- lapply(strsplit(readLines(file("stdin")), " "), function(words) {
  given <- as.numeric(words[1:7])
  x <- ts(as.numeric(words[-(1:7)]), frequency = 7)
  chosen <- auto.arima(x)
  order <- chosen$arma[c(1, 6, 2, 3, 7, 4)]
  data.frame(
    same_differences = as.integer(all(given[c(2, 5)] == order[c(2, 5)])),
    given = aicc(x, given, given[7] == 1),
    chosen = aicc(x, order, any(c("intercept", "drift") %in% names(coef(chosen))))
  )
})
write.csv(do.call(rbind, rows), row.names = FALSE)
