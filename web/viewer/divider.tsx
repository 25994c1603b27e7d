import type { KeyboardEvent, PointerEvent } from 'react';

const [NARROWEST, USUAL, WIDEST] = [160, 272, 800];
const KEY_STEPS: Partial<Record<string, number>> = { ArrowLeft: -32, ArrowRight: 32 };

interface Props {
  /** In pixels. It is undefined while the style sheet decides. */
  width: number | undefined;
  setWidth: (width: number) => void;
}

/** The edge of the element before it, which is dragged or moved with the arrow keys to set that one's width. */
export function Divider({ width, setWidth }: Props) {
  function resize(divider: Element, widthFor: (box: DOMRect) => number): void {
    const box = divider.previousElementSibling?.getBoundingClientRect();
    if (box) setWidth(Math.round(Math.min(Math.max(widthFor(box), NARROWEST), WIDEST)));
  }
  function onPointerMove({ currentTarget, pointerId, clientX }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId)) resize(currentTarget, ({ left }) => clientX - left);
  }
  function onKeyDown({ currentTarget, key }: KeyboardEvent): void {
    const step = KEY_STEPS[key];
    if (step) resize(currentTarget, (box) => box.width + step);
  }
  return (
    <hr
      className="divider"
      tabIndex={0}
      aria-label="Width of the tree"
      aria-orientation="vertical"
      aria-valuemin={NARROWEST}
      aria-valuemax={WIDEST}
      aria-valuenow={width ?? USUAL}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      {...{ onPointerMove, onKeyDown }}
    />
  );
}
