import type { JSX } from 'preact';
import type { Legend } from '#stac/maps/types.ts';
import type { View } from './view.ts';

interface LegendProps {
  product: Legend;
  rescale: View['rescale'];
  hint: string;
  onChange(change: View): void;
}

/** Its two ends can be typed over. */
function Ramp({ product, rescale, onChange }: LegendProps): JSX.Element {
  const [low, high] = rescale ?? product.stretch;
  const end = (label: string, value: number, stretchWith: (typed: number) => [number, number]): JSX.Element => (
    <input
      type="number"
      step="any"
      aria-label={label}
      value={value}
      onChange={({ currentTarget: input }) => {
        const stretch = stretchWith(input.valueAsNumber);
        const isValid = stretch[0] < stretch[1];
        input.setCustomValidity(isValid ? '' : 'The left number must be lower than the right.');
        if (input.reportValidity()) onChange({ rescale: stretch });
      }}
    />
  );
  return (
    <>
      <div class="ramp" style={{ background: `linear-gradient(to right, ${product.colours.join()})` }} />
      <div class="ends">
        {end('Low end of the colours', low, (typed) => [typed, high])}
        <span>
          {product.unit || 'no unit'}
          {rescale && (
            <button type="button" class="link" onClick={() => onChange({ rescale: undefined })}>
              Reset
            </button>
          )}
        </span>
        {end('High end of the colours', high, (typed) => [low, typed])}
      </div>
    </>
  );
}

export function LegendBar(props: LegendProps): JSX.Element {
  const { classes, isPicture } = props.product;
  return (
    <section class="legend" aria-label="Legend">
      {classes && (
        <ul class="classes">
          {classes.map(({ value, title, colour }) => (
            <li key={value}>
              <i style={{ background: colour }} />
              {value} · {title}
            </li>
          ))}
        </ul>
      )}
      {!classes && !isPicture && <Ramp {...props} />}
      <p class="hint">{props.hint}</p>
    </section>
  );
}

export function About({ product }: { product: Legend }): JSX.Element {
  return (
    <section>
      <h2>{product.title}</h2>
      <p>{product.description}</p>
      {product.limits && (
        <>
          <h3>Where it is valid</h3>
          <p>{product.limits}</p>
        </>
      )}
    </section>
  );
}
