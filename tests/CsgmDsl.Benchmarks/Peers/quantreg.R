# Rscript quantreg.R FILE METHOD times one median fit, in the protocol of Child.cs. With no arguments it prints the versions.
suppressPackageStartupMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) {
  blas <- extSoftVersion()[["BLAS"]]
  cat(sprintf("quantreg %s on R %s with %s", packageVersion("quantreg"), getRversion(), file.path(basename(dirname(blas)), basename(blas))))
  quit()
}

source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "timing.R"))
problem <- read_problem(arguments[1])
x <- cbind(1, problem$x)
y <- problem$y

# The fitting functions behind rq(), without the cost of its formula and model frame.
fit <- switch(arguments[2], br = rq.fit.br, fn = rq.fit.fnb, pfn = rq.fit.pfn)
set.seed(1)
time_runs(function() fit(x, y, tau = 0.5), function(result) sum(abs(y - x %*% result$coefficients)), 1)
