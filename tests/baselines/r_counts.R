# Prints R's answers for the samples that `python -m tests.baselines.samples` writes:
#   python -m tests.baselines.samples | Rscript tests/baselines/r_counts.R > tests/baselines/r_counts.csv
suppressMessages(library(mclust))
peaks <- function(x, h) sum(diff(sign(diff(density(x, h)$y))) == -2)
cat("silverman,sj,silverman_peaks,sj_peaks,components,bic\n")
for (line in readLines("stdin")) {
  x <- as.numeric(strsplit(line, " ")[[1]])
  h <- c(bw.nrd0(x), bw.SJ(x))
  mixture <- Mclust(x, verbose = FALSE)
  cat(signif(h, 7), peaks(x, h[1]), peaks(x, h[2]), mixture$G, round(mixture$bic, 3), sep = ",")
  cat("\n")
}
