import type { RefObject } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { useLatest } from './hooks.ts';

const MARGIN = 8;

interface Place {
  readonly left: number;
  readonly top: number;
  /** Where its lower edge goes when there is no room for it below. */
  readonly bottomIfFlipped: number;
}

type Box = RefObject<HTMLElement | null>;

/** Keeps a fixed box at a place that may move, and inside the window. With no place, it stays put. */
export function useFollow(box: Box, locate: () => Place | undefined): void {
  const latest = useLatest(locate);
  useLayoutEffect(() => {
    let frame = 0;
    function follow() {
      const [element, place] = [box.current, latest.current()];
      if (element && place) {
        const isFlipped = place.top + element.offsetHeight > innerHeight - MARGIN;
        const top = isFlipped ? place.bottomIfFlipped - element.offsetHeight : place.top;
        const left = Math.min(place.left, innerWidth - element.offsetWidth - MARGIN);
        element.classList.toggle('flipped', isFlipped);
        element.style.top = `${Math.max(top, MARGIN)}px`;
        element.style.left = `${Math.max(left, MARGIN)}px`;
      }
      frame = requestAnimationFrame(follow);
    }
    follow();
    return () => cancelAnimationFrame(frame);
  }, [box, latest]);
}

export function usePressOutside(box: Box, onPress: (pressed: Node) => unknown): void {
  const latest = useLatest(onPress);
  useLayoutEffect(() => {
    function listener({ target }: Event) {
      if (!box.current?.contains(target as Node)) latest.current(target as Node);
    }
    document.addEventListener('pointerdown', listener, true);
    return () => document.removeEventListener('pointerdown', listener, true);
  }, [box, latest]);
}
