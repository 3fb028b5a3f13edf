import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { DisplayUnit } from './format.ts';

interface IconButtonProps {
  name: string;
  /** An icon is an SVG path, stroked in a square of 16. */
  icon: string;
  pressed?: boolean;
  /** A marked button shows a dot, to say that a setting behind it is in force. */
  marked?: boolean;
  onClick: () => void;
}

export function IconButton({ name, icon, pressed, marked, onClick }: IconButtonProps) {
  return (
    <button
      type="button"
      class={marked ? 'icon marked' : 'icon'}
      aria-label={name}
      aria-pressed={pressed}
      title={name}
      onClick={onClick}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={icon} />
      </svg>
    </button>
  );
}

export function Button(props: { pressed?: boolean; onClick: () => void; children: ComponentChildren }) {
  return (
    <button type="button" class="button" aria-pressed={props.pressed} onClick={props.onClick}>
      {props.children}
    </button>
  );
}

export const CloseButton = ({ name, onClick }: Pick<IconButtonProps, 'name' | 'onClick'>) => (
  <IconButton name={name} icon="M4 4l8 8M12 4l-8 8" onClick={onClick} />
);

interface ControlProps<Value> {
  name: string;
  value: Value;
  onChange: (value: Value) => void;
}

type ChoiceProps<Value extends string> = ControlProps<Value> & { options: Record<Value, string> };

export function Segments<Value extends string>({ name, value, options, onChange }: ChoiceProps<Value>) {
  const group = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={name}>
      {(Object.keys(options) as Value[]).map((option) => (
        <label key={option}>
          <input type="radio" name={group} checked={option === value} onChange={() => onChange(option)} />
          <span>{options[option]}</span>
        </label>
      ))}
    </div>
  );
}

export function ChoiceRow<Value extends string>(props: ChoiceProps<Value>) {
  return (
    <div class="row">
      <span aria-hidden="true">{props.name}</span>
      <Segments {...props} />
    </div>
  );
}

export function Switch({ name, value, onChange }: ControlProps<boolean>) {
  return (
    <label class="row">
      {name}
      <input type="checkbox" checked={value} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
    </label>
  );
}

type SliderProps = ControlProps<number> & { range: [number, number]; step?: number; unit?: string };

export function Slider({ name, value, range: [min, max], step = 1, unit = '', onChange }: SliderProps) {
  const text = value === 0 ? 'off' : `${value} ${unit}`.trim();
  return (
    <div class="row slider">
      <span aria-hidden="true">{name}</span>
      <input
        type="range"
        aria-label={name}
        aria-valuetext={text}
        {...{ min, max, step, value }}
        onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber)}
      />
      <span aria-hidden="true">{text}</span>
    </div>
  );
}

type NumberProps = ControlProps<number | undefined> & {
  range: [number, number];
  unit?: DisplayUnit;
  /** This placeholder says what an empty field means. Without one, the field may not be empty. */
  blank?: string;
  disabled?: boolean;
};

/** `value` and `range` are in SI units, and the user types in `unit`. A number out of range is marked, and not used. */
export function NumberField({ name, value, range: [min, max], unit, blank, disabled, onChange }: NumberProps) {
  // What is being typed stays as it is, even where it is not yet a number.
  const [draft, setDraft] = useState<string>();
  const size = unit?.size ?? 1;
  const shown = (amount: number) => Number((amount / size).toFixed(2));
  const isValid = (text: string) => (text === '' ? !!blank : Number(text) * size >= min && Number(text) * size <= max);
  return (
    <label class="row number">
      <span>{name}</span>
      <input
        type="number"
        step="any"
        title={`From ${shown(min)} to ${shown(max)}`}
        placeholder={blank}
        disabled={disabled}
        aria-invalid={draft !== undefined && !isValid(draft)}
        value={draft ?? (value === undefined ? '' : shown(value))}
        onInput={({ currentTarget: { value: text } }) => {
          setDraft(text);
          if (isValid(text)) onChange(text === '' ? undefined : Number(text) * size);
        }}
        onBlur={() => setDraft(undefined)}
      />
      {unit && <span class="unit">{unit.symbol}</span>}
    </label>
  );
}

export function Group({ name, children }: { name: string; children: ComponentChildren }) {
  return (
    <fieldset class="group">
      <legend>{name}</legend>
      {children}
    </fieldset>
  );
}
