/** These kinds of position state no accuracy, and are off by about so many metres. */
export const USUAL_ACCURACY = {
  /** Multilateration and the radar tracks of TIS-B are far coarser than an aircraft's own GNSS. */
  groundDerived: 200,
  /** AIS's long-range message gives tenths of a minute of arc. */
  longRangeAis: 185,
};
