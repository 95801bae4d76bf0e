import { sum } from '@verdigrid/core/arrays';
import { percent } from '@verdigrid/core/rounding';
import type { PatchList } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { dateText, valueText } from '../format.ts';
import { Failure } from '../notice.tsx';
import { patchesPath } from '../paths.ts';
import type { Loaded } from '../use-json.ts';
import type { ChosenZone } from '../use-zone-set.ts';

const PATCHES_SHOWN = 5;
const AGAINST = {
  field: 'the better parts of the field, or its neighbours',
  history: 'the same ground in earlier years',
};

function summarise({ features, against, judgedHectares }: PatchList, zone: ChosenZone): string {
  if (judgedHectares === 0)
    return against === 'field'
      ? 'The field has too few pixels to tell.'
      : 'No earlier year saw it at this time of year.';
  if (features.length === 0) return `None is well under ${AGAINST[against]}.`;
  const hectares = sum(features.map(({ properties }) => properties.hectares));
  return `${valueText(hectares, 'ha')}, or ${percent(hectares / zone.hectares)}, is well under ${AGAINST[against]}. It is outlined in pink on the map.`;
}

export function Patches({
  set,
  zone,
  patches,
}: {
  set: string;
  zone: ChosenZone;
  patches: Loaded<PatchList>;
}): JSX.Element {
  const { data, error, retry } = patches;
  return (
    <section aria-label="Weak patches">
      <h3>Weak patches{data && ` on ${dateText(data.day)}`}</h3>
      {error && <Failure retry={retry}>{error}</Failure>}
      {!error && <p>{data ? summarise(data, zone) : 'Looking…'}</p>}
      {data && data.features.length > 0 && (
        <>
          <ol class="patches">
            {data.features.slice(0, PATCHES_SHOWN).map(({ properties: { patch, hectares, ndvi, expected } }) => (
              <li key={patch}>
                {valueText(hectares, 'ha')}{' '}
                <small>
                  ndvi {ndvi.toFixed(2)}, against {expected.toFixed(2)}
                </small>
              </li>
            ))}
          </ol>
          <p class="actions">
            <a
              class="button"
              href={patchesPath(set, { zone: zone.id, date: data.day })}
              download={`${zone.name} weak patches ${data.day}.geojson`}
            >
              Download {data.features.length === 1 ? 'its outline' : `all ${data.features.length} outlines`}
            </a>
          </p>
        </>
      )}
    </section>
  );
}
