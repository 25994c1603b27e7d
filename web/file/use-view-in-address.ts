import { useEffect, useMemo, useRef, useState } from 'react';
import { useLocation, useNavigate, useNavigationType } from 'react-router';
import { decoded } from '../address.ts';
import { withQuery } from '../api/request.ts';
import { queryOf, type ViewState, viewIn } from '../viewer/view-state.ts';

/** A slider reports many views a second, and browsers limit how often an address may be replaced. */
const PAUSE_MS = 200;

/** Keeps a 3D view's state in the page's address. A `#fragment` stands for the selection until another is made. */
export function useViewInAddress(): { view: ViewState; onView: (view: ViewState) => void } {
  const [here, how, navigate] = [useLocation(), useNavigationType(), useNavigate()];
  // The view is given anew only when someone else has changed the address.
  const [arrival, setArrival] = useState(here);
  const isOwn = how === 'REPLACE' && here.state?.isFromView === true;
  if (here !== arrival && !isOwn) setArrival(here);
  const view = useMemo(() => {
    const given = viewIn(new URLSearchParams(arrival.search));
    return arrival.hash ? { ...given, selection: [decoded(arrival.hash.slice(1))] } : given;
  }, [arrival]);

  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), [arrival]);
  function onView(next: ViewState): void {
    const hash = next.selection === view.selection ? arrival.hash : '';
    const query = {
      ...Object.fromEntries(new URLSearchParams(arrival.search)),
      ...queryOf(hash ? { ...next, selection: undefined } : next),
    };
    const from = location.href;
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      // The browser may have gone on to another page while this one is still shown.
      if (location.href === from)
        void navigate(withQuery(arrival.pathname, query) + hash, {
          replace: true,
          state: { isFromView: true },
        });
    }, PAUSE_MS);
  }
  return { view, onView };
}
