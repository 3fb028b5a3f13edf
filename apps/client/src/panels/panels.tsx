import { useRef } from 'preact/hooks';
import { Credits } from './credits.tsx';
import { LabelControls } from './label-controls.tsx';
import { Notices } from './notices.tsx';
import './panels.css';
import { Summary } from './summary.tsx';
import { useCovered } from './use-covered.ts';
import { ViewControls } from './view-controls.tsx';

/** Where each panel floats over the scope. */
export function Panels() {
  const root = useRef<HTMLDivElement>(null);
  useCovered(root);
  return (
    <div class="panels" ref={root}>
      <div class="dock top-left">
        <Summary />
        <Notices />
      </div>
      <div class="dock top-right">
        <LabelControls />
      </div>
      <div class="dock bottom-right">
        <ViewControls />
      </div>
      <div class="dock bottom-left">
        <Credits />
      </div>
    </div>
  );
}
