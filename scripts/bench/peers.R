# Prints the seconds that fields or mgcv take over one workload, in the working folder.
# mgcv fits one surface and predicts at a sample of cells; its times are scaled up to the whole.
arguments <- commandArgs(TRUE)
workload <- arguments[1]
seconds <- function(work) system.time(work)[["elapsed"]]
read_stations <- function(file) {
  stations <- setNames(read.table(file)[1:4], c("lon", "lat", "km", "value"))
  transform(stations, km = km / 1000)
}

if (workload == "fit") {
  stations <- read_stations("fit.dat")
  cat(seconds(fields::Tps(stations[1:2], stations$value, Z = stations$km, m = 3,
                          scale.type = "unscaled", give.warnings = FALSE)))
} else {
  suppressMessages(library(mgcv))
  stations <- read_stations("knots.dat")
  if (!file.exists("mgcv.rds")) {
    took <- seconds(model <- bam(value ~ s(lon, lat, km, m = 2, k = 2000), data = stations,
                                 knots = stations[1:2000, 1:3], method = "GCV.Cp"))
    saveRDS(list(model = model, took = took), "mgcv.rds")
  }
  saved <- readRDS("mgcv.rds")
  sample <- stations[1:5000, ]
  cat(12 * if (workload == "knots") saved$took else {
    seconds(predict(saved$model, sample, se.fit = workload == "errors")) * as.numeric(arguments[2]) / nrow(sample)
  })
}
