# Regenerates fixtures/peers/values.json from R's fields and mgcv, which the engine is tested against.
# From the project's root: Rscript scripts/peer_values.R
suppressMessages({library(fields); library(mgcv)})

stations <- read.csv("fixtures/colorado/tmax.csv")
stations$km <- stations$elevation / 1000
stations <- stations[!is.na(stations$jul), ]
sites <- data.frame(lon = c(-108.2, -105.6, -102.4), lat = c(37.4, 39.9, 40.6), km = c(1.9, 3.1, 1.2))

numbers <- function(x) paste0("[", paste(sprintf("%.10g", x), collapse = ", "), "]")
entry <- function(name, ...) {
  fields <- list(...)
  sprintf('  "%s": {%s}', name, paste0('"', names(fields), '": ', sapply(fields, numbers), collapse = ", "))
}

# predictSE scales by a likelihood estimate of the variance, unless it is given RSS / ERROR.
errors_of <- function(fit, ...) {
  variance <- sum(fit$residuals^2) / (fit$N - fit$eff.df)
  fit$best.model <- c(fit$lambda, variance, variance / fit$lambda)
  predictSE(fit, ...)
}

by_fields <- function(name, order) {
  fit <- Tps(stations[c("lon", "lat")], stations$jul, Z = stations$km, m = order, df = 30, scale.type = "unscaled")
  entry(name, signal = fit$eff.df, values = predict(fit, as.matrix(sites[1:2]), Z = sites$km),
        errors = errors_of(fit, as.matrix(sites[1:2]), Z = sites$km))
}

rough_by_fields <- function(name) {
  fit <- Tps(stations[c("lon", "lat", "km")], stations$jul, df = 200, scale.type = "unscaled")
  entry(name, signal = fit$eff.df, errors = errors_of(fit, as.matrix(sites)))
}

by_mgcv <- function(name, method, step) {
  knots <- stations[seq(1, nrow(stations), step), c("lon", "lat", "km")]
  fit <- gam(jul ~ s(lon, lat, km, k = nrow(knots), m = 2), data = stations, knots = knots, method = method,
             control = gam.control(newton = list(conv.tol = 1e-10), mgcv.tol = 1e-12))
  found <- predict(fit, sites, se.fit = TRUE)
  entry(name, signal = sum(fit$edf), values = found$fit, errors = found$se.fit)
}

entries <- c(
  sprintf('  "versions": "fields %s, mgcv %s"', packageVersion("fields"), packageVersion("mgcv")),
  entry("sites", lon = sites$lon, lat = sites$lat, elevation = sites$km * 1000),
  by_fields("fields order 2", 2), by_fields("fields order 3", 3), rough_by_fields("fields rough"),
  by_mgcv("mgcv GCV", "GCV.Cp", 1), by_mgcv("mgcv GCV knots", "GCV.Cp", 3),
  by_mgcv("mgcv REML", "REML", 1), by_mgcv("mgcv REML knots", "REML", 3)
)
writeLines(c("{", paste(entries, collapse = ",\n"), "}"), "fixtures/peers/values.json")
