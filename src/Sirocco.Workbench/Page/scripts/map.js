// The point on the threshold map: it follows the sliders, and a click or an arrow key moves them.
import { clamp, make, tidy } from './dom.js';
import { valueOf } from './sliders.js';
import { setValues, watch } from './state.js';

const keyStep = 0.02;
let placePoint = () => {};

const flat = (axis, value) => axis.isLog ? Math.log(value) : value;
const shareOf = (axis, value) => (flat(axis, value) - flat(axis, axis.min)) / (flat(axis, axis.max) - flat(axis, axis.min));

/** The value at a share of an axis, with no more digits than a pointer can mean. */
function valueAt(axis, share) {
  if (axis.isLog) {
    return tidy(axis.min * (axis.max / axis.min) ** clamp(share, 0, 1), 3);
  }

  const unit = 10 ** Math.floor(Math.log10((axis.max - axis.min) / 300));
  return tidy(Math.round((axis.min + clamp(share, 0, 1) * (axis.max - axis.min)) / unit) * unit);
}

const place = (element, left, top) => Object.assign(element.style, { left: `${100 * left}%`, top: `${100 * top}%` });

export function attachMap(container, { figure: { x, y }, details: { across, up } }, takesFocus) {
  const point = make('div', { className: 'map-point' });
  const reading = make('div', { className: 'map-reading', hidden: true });
  const area = make('div', { className: 'map-area', tabIndex: 0, role: 'application', ariaLabel: `Threshold map. Arrow keys change ${across} and ${up}.` }, point, reading);
  Object.assign(place(area, x.start, y.start), { width: `${100 * x.length}%`, height: `${100 * y.length}%` });

  const shares = () => [shareOf(x, valueOf(across)), shareOf(y, valueOf(up))];
  const valuesAt = ([right, high]) => ({ [across]: valueAt(x, right), [up]: valueAt(y, high) });
  const sharesUnder = event => {
    const box = area.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
  };

  area.onclick = event => setValues(valuesAt(sharesUnder(event)));
  area.onpointerleave = () => reading.hidden = true;
  area.onpointermove = event => {
    const [right, high] = sharesUnder(event);
    Object.assign(reading, { hidden: false, textContent: Object.entries(valuesAt([right, high])).map(pair => pair.join(' = ')).join(', ') });
    place(reading, clamp(right, 0.2, 0.8), Math.max(1 - high, 0.15));
  };
  area.onkeydown = event => {
    const move = { ArrowLeft: [across, -1], ArrowRight: [across, 1], ArrowDown: [up, -1], ArrowUp: [up, 1] }[event.key];
    if (move) {
      event.preventDefault();
      const [name, direction] = move;
      const axis = name === across ? x : y;
      setValues({ [name]: valueAt(axis, clamp(shareOf(axis, valueOf(name)) || 0, 0, 1) + direction * keyStep) });
    }
  };

  placePoint = () => {
    const [right, high] = shares();
    point.hidden = ![right, high].every(share => share >= -1e-6 && share <= 1 + 1e-6);
    place(point, right, 1 - high);
  };
  placePoint();
  container.append(area);
  if (takesFocus) {
    area.focus({ preventScroll: true });
  }
}

watch('set sliders', () => placePoint());
