export const GIVE_A_SCENE = 'Give a STAC item, a Sentinel-2 SAFE product, a Landsat scene or HLS files.';
