/** The page's style sheet: one column of text, figures side by side where there is room. */
import { FONTS } from "../../formats/figure/markup.ts";

/** As a share of the type's size. A table in a wider font is scaled to it, so as to fit a phone. */
const ARIAL_DIGIT = 0.556;

/** It names no font or image that would have to be fetched. */
export const STYLE = `
html { -webkit-text-size-adjust: 100%; color-scheme: light; }
body { max-width: 58rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: white; color: #1a1a1a;
  font: 1rem/1.5 ${FONTS}; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0 0 .6rem; }
h2 { font-size: 1.25rem; margin: 2.2rem 0 .6rem; padding-bottom: .2rem; border-bottom: 1px solid #ccc; }
h3 { font-size: 1rem; margin: 1.3rem 0 .3rem; }
h2, h3 { break-after: avoid; }
p, ul, figcaption { max-width: 46rem; }
ul { margin: .3rem 0; padding-left: 1.2rem; }
li { margin: .2rem 0; break-inside: avoid; }
nav { display: flex; flex-wrap: wrap; gap: .1rem 1rem; font-size: .9rem; }
a { color: #005a8e; }
pre { padding: .6rem .8rem; background: #f3f3f3; font-size: .85rem; white-space: pre-wrap; }
pre span { display: inline-block; }
figure { margin: 1.4rem 0; break-inside: avoid; }
figcaption { font-size: .9rem; color: #444; }
.panels { display: grid; grid-template-columns: 1fr 1fr; gap: .3rem .8rem; align-items: start; }
.panels svg { display: block; width: 100%; max-width: 30rem; height: auto; }
.panels image { image-rendering: pixelated; }
.wide { overflow-x: auto; }
table { margin: .4rem 0 1rem; border-collapse: collapse; border-block: 1.5px solid; font-size: .9rem;
  font-variant-numeric: tabular-nums; font-size-adjust: ch-width ${ARIAL_DIGIT}; }
th { border-bottom: 1px solid; vertical-align: bottom; }
th, td { padding: .15rem .6rem; text-align: left; overflow-wrap: normal; }
.number { text-align: right; }
tr { break-inside: avoid; }
@media screen and (max-width: 40rem) {
  body { padding-inline: .6rem; }
  .panels { grid-template-columns: 1fr; }
  table { font-size: .75rem; }
  th, td { padding-inline: .2rem; }
}
@page { margin: 16mm; }
@media print {
  html { font-size: 10pt; }
  body { max-width: none; padding: 0; }
  nav { display: none; }
  .wide { overflow: visible; break-inside: avoid; }
}
`;
