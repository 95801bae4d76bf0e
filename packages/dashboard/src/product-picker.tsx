import type { ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';

interface ProductPickerProps {
  products: readonly ProductSummary[];
  product: ProductSummary;
  onPick(product: ProductSummary): void;
}

const optionValue = ({ id, collection }: ProductSummary): string => (collection ? `${collection}/${id}` : id);

export function ProductPicker({ products, product, onPick }: ProductPickerProps): JSX.Element {
  const pick = (key: string): void => onPick(products.find((other) => optionValue(other) === key) ?? product);
  return (
    <div class="field wide">
      <label for="product">Product</label>
      <select id="product" value={optionValue(product)} onChange={({ currentTarget }) => pick(currentTarget.value)}>
        {[...new Set(products.map(({ collection }) => collection))].map((group) => (
          <optgroup key={group} label={group ?? 'Scenes'}>
            {products
              .filter(({ collection }) => collection === group)
              .map((other) => (
                <option key={other.id} value={optionValue(other)}>
                  {other.title === other.id ? other.id : `${other.id} · ${other.title}`}
                </option>
              ))}
          </optgroup>
        ))}
      </select>
    </div>
  );
}
