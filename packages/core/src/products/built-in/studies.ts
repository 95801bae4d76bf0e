/** The Ukrainian studies that the methods come from. */
export const STUDIES = {
  report: 'CASRE report on biophysical parameters of forests and crops, Kyiv, 2016',
  urban: 'CASRE dissertation on the urban vegetation of Kyiv',
  moisture: 'Sakhatsky and Stankevich, 2007',
  lidar: 'Popov, Semko and Kozak',
  wheat: 'Antonenko and Hatsenko, on the condition and yield of winter wheat',
} as const;
