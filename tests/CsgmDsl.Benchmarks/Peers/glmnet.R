# Rscript glmnet.R FILE TARGET PENALTY UPDATES times one lasso, at the loosest threshold whose objective is at most TARGET.
# With no arguments it prints the versions.
suppressPackageStartupMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) {
  cat(sprintf("glmnet %s on R %s", packageVersion("glmnet"), getRversion()))
  quit()
}

source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "timing.R"))
problem <- read_problem(arguments[1])
target <- as.numeric(arguments[2])
penalty <- as.numeric(arguments[3])

# glmnet divides the squares by the number of rows.
fit <- function() {
  glmnet(problem$x, problem$y, lambda = penalty / nrow(problem$x), standardize = FALSE, intercept = FALSE, thresh = threshold, type.gaussian = arguments[4])
}
objective <- function(result) {
  beta <- as.vector(result$beta)
  sum((problem$y - problem$x %*% beta)^2) / 2 + penalty * sum(abs(beta))
}

for (threshold in 10^-(4:16)) if (objective(fit()) <= target) break
time_runs(fit, objective, 0.3)
