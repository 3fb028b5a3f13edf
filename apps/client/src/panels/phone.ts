/** Whether the screen is a phone's, either way up. The style sheets have the same sizes. */
export const isPhone = () => matchMedia('(max-width: 640px), (max-height: 480px)').matches;
