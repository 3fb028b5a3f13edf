/** The address that stands among the sources for pushed reports. */
export const isPush = (address: string) => /^push:$/i.test(address);
