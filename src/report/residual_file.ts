/** The CSV of a fit's residuals. */
import { flagOutliers } from "../assess/residuals.ts";
import { csvLine } from "../formats/tables/csv_output.ts";
import type { OutputFile } from "../io/pending_file.ts";
import type { Fit } from "../model/model.ts";

/** A CSV with a row for each value that was used. `errors` are slow enough to find beforehand. */
export function writeResiduals(sink: OutputFile, fit: Fit, errors: Float64Array[]): void {
  const flags = flagOutliers(fit);
  sink.write(csvLine(["label", "surface", "data", "fitted", "residual", "model_error", "outlier"]));
  fit.stations.ids.forEach((label, i) =>
    fit.results.forEach(({ data, fitted }, s) => {
      if (Number.isNaN(data[i])) return;
      const numbers = [data[i], fitted[i], fitted[i] - data[i], errors[s][i]].map((value) =>
        Number(value.toPrecision(7))
      );
      sink.write(csvLine([label, fit.surfaces[s].name, ...numbers, flags[s][i]]));
    })
  );
}
