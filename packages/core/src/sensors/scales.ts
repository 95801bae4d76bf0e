// The scales and offsets that providers publish with. The check of readings knows a provider by them.

export const TEN_THOUSANDTHS = { scale: 0.0001, offset: 0 } as const;
/** Of Landsat Collection 2's reflectance. */
export const USGS = { scale: 0.0000275, offset: -0.2 } as const;
