import type { InputSample } from './format.ts';

const EXPORT_ADVICE = 'export it as CSV, GPX or GeoJSON';

/** Common formats that we do not read are recognised by their signatures, with each byte taken as one character. */
const UNSUPPORTED_SIGNATURES: [RegExp, string][] = [
  [/^\W*<(!doctype html|html|head|body)/i, "a web page, not tracks; a receiver's data is at data/aircraft.json"],
  [/^\s*\{[^{[]*"refresh"\s*:/, "a receiver's settings; its tracks are in aircraft.json"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch the file with git lfs pull'],
  [/^%PDF-/, 'a PDF document, not tracks'],
  [/^SQLite format 3/, 'an SQLite database or a GeoPackage; export its table as CSV'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'a workbook or a document; save it as CSV'],
  [/^\x28\xb5\x2f\xfd/, 'packed with Zstandard; unpack it, or pipe it in with zstd -dc'],
  [/^BZh\d1AY/, 'packed with bzip2; unpack it'],
  [/^\xfd7zXZ/, 'packed with xz; unpack it'],
  [/^(7z\xbc\xaf|Rar!|PK\p{Cc}{2})/u, 'an archive; unpack it'],
  [/^[^]{257}ustar/, 'a tar archive; unpack it, and give the folder'],
  [/^[^]{8}\.FIT/, `a Garmin FIT file; ${EXPORT_ADVICE}`],
  [/^[^]{0,500}<TrainingCenterDatabase/, `a Garmin TCX file; ${EXPORT_ADVICE}`],
  [/^\0\0'\n/, `a shapefile; ${EXPORT_ADVICE}`],
  [/^(ARROW1|FEA1)/, 'an Arrow file; save it as Parquet'],
  [/^(\x89HDF|CDF\p{Cc})/u, 'an HDF5 or NetCDF file; save it as Parquet or CSV'],
  [/^\s*\{\s*"type"\s*:\s*"Topology"/, 'TopoJSON; convert it to GeoJSON'],
  [/^\$G[A-Z](RMC|GGA|GLL),/m, `a GPS receiver's NMEA log, without AIS; ${EXPORT_ADVICE}`],
];

export function describeUnsupported({ bytes }: InputSample): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 1000));
  return UNSUPPORTED_SIGNATURES.find(([pattern]) => pattern.test(start))?.[1];
}
