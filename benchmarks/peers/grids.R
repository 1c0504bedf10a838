# The base and periodic grids as plain loops.
# Usage: Rscript grids.R POINTS, where POINTS is the number of values of each amplitude.
# Reads one series a line, and prints one CSV row for each.

base_error <- function(x, q, a, b) {
  model <- x
  for (i in (q + 1):(length(x) - 1)) model[i + 1] <- (1 - b) * model[i] + a * model[i - q]
  mean(abs(model - x))
}

periodic_error <- function(x, q, a, b, c1, p1, n1, c2, p2, n2) {
  n <- seq_along(x) - 1
  a_n <- a * (1 + c1 * sin(2 * pi * (n - n1) / p1))
  b_n <- pmin(1, b * (1 + c2 * sin(2 * pi * (n - n2) / p2)))
  z <- x / b_n
  for (i in (q + 1):(length(x) - 1)) z[i + 1] <- (1 - b_n[i]) * z[i] + a_n[i - q] * z[i - q]
  mean(abs(b_n * z - x))
}

best_base <- function(x) {
  best <- list(error = Inf)
  for (q in 5:7) for (a in seq(0.1, 1.5, length.out = 40)) for (b in seq(0.1, 0.9, length.out = 40)) {
    error <- base_error(x, q, a, b)
    if (error < best$error) best <- list(error = error, q = q, a = a, b = b)
  }
  best
}

least_periodic_error <- function(x, q, a, b, amplitudes) {
  least <- Inf
  for (c1 in amplitudes) for (p1 in 1:(q + 1)) for (n1 in 0:q) {
    for (c2 in amplitudes) for (p2 in 1:(q + 1)) for (n2 in 0:q) {
      least <- min(least, periodic_error(x, q, a, b, c1, p1, n1, c2, p2, n2))
    }
  }
  least
}

amplitudes <- seq(0.04, 0.2, length.out = as.integer(commandArgs(trailingOnly = TRUE)))
rows <- lapply(strsplit(readLines(file("stdin")), " "), function(words) {
  x <- as.numeric(words)
  base_seconds <- system.time(base <- best_base(x))[["elapsed"]]
  seconds <- system.time(error <- least_periodic_error(x, base$q, base$a, base$b, amplitudes))[["elapsed"]]
  data.frame(base_seconds, seconds, error)
})
write.csv(do.call(rbind, rows), row.names = FALSE)
