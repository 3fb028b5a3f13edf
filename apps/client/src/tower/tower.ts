/** Where the user stands and looks. Degrees. */
export interface Tower {
  lon: number;
  lat: number;
  azimuth: number;
  fieldOfView: number;
}
