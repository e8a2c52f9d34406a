# Rscript quantreg.R FILE METHOD times one median fit, in the protocol of Child.cs. With no arguments it prints the versions.
suppressPackageStartupMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) {
  blas <- extSoftVersion()[["BLAS"]]
  cat(sprintf("quantreg %s on R %s with %s", packageVersion("quantreg"), getRversion(), basename(blas)))
  quit()
}

input <- file(arguments[1], "rb")
size <- readBin(input, "integer", 2, endian = "little")
x <- cbind(1, matrix(readBin(input, "double", prod(size), endian = "little"), size[1], size[2], byrow = TRUE))
y <- readBin(input, "double", size[1], endian = "little")
close(input)

# The fitting functions behind rq(), without the cost of its formula and model frame.
fit <- switch(arguments[2], br = rq.fit.br, fn = rq.fit.fnb, pfn = rq.fit.pfn)
set.seed(1)
options(warn = -1)
now <- function() as.numeric(Sys.time())
say <- function(...) {
  cat(sprintf(...))
  flush(stdout())
}

began <- now()
runs <- 0
batch <- 1
while (now() - began < (if (runs < 6) 6 else 1)) {
  say("@start\n")
  start <- now()
  for (call in seq_len(batch)) result <- fit(x, y, tau = 0.5)
  seconds <- (now() - start) / batch
  say("@report %.9g 0 %.17g\n", seconds, sum(abs(y - x %*% result$coefficients)))
  # The clock is too coarse for one short call, so a batch lasts about 10 ms.
  batch <- max(1, floor(0.01 / max(seconds, 1e-5)))
  runs <- runs + 1
}
