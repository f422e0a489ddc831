# Writes expression_set.RData: invented numbers in the format of Bioconductor's cancerdata.
library(Biobase)
values <- matrix(c(1:11, NA) / 4, 3, dimnames = list(paste0("gene", 1:3), paste0("X", 1:4)))
samples <- data.frame(class = factor(c("DM", "NODM", "NODM", "DM")), row.names = colnames(values))
VIJVER <- ExpressionSet(values, AnnotatedDataFrame(samples))
save(VIJVER, file = "expression_set.RData", compress = "xz")
