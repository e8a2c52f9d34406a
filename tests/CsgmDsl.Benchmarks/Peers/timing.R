# What the R peers share: the file of ProblemFile.cs, and the protocol of Child.cs.
options(warn = -1)

read_problem <- function(path) {
  input <- file(path, "rb")
  on.exit(close(input))
  size <- readBin(input, "integer", 2, endian = "little")
  x <- matrix(readBin(input, "double", prod(size), endian = "little"), size[1], size[2], byrow = TRUE)
  list(x = x, y = readBin(input, "double", size[1], endian = "little"))
}

now <- function() as.numeric(Sys.time())

say <- function(...) {
  cat(sprintf(...))
  flush(stdout())
}

# Repeats the fit for so many seconds, or six times as long to fit in six runs.
time_runs <- function(fit, objective, least) {
  began <- now()
  runs <- 0
  batch <- 1
  while (now() - began < (if (runs < 6) 6 * least else least)) {
    say("@start\n")
    start <- now()
    for (call in seq_len(batch)) result <- fit()
    seconds <- (now() - start) / batch
    say("@report %.9g 0 %.17g\n", seconds, objective(result))
    # The clock is too coarse for one short call, so a batch lasts about 10 ms.
    batch <- max(1, floor(0.01 / max(seconds, 1e-5)))
    runs <- runs + 1
  }
}
