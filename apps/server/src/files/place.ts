/** The numbers of a list such as `51.5,-0.4`. One that is left out is NaN. */
export const numbersIn = (text: string) => text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));

export const isPlace = (lat: number, lon: number) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
