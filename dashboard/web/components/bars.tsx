import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, LabelList, Tooltip, XAxis, YAxis } from 'recharts';
import { compact, count } from '../../../analyzer/wording.js';
import type { BarsProps } from './chart.js';

const TICK = { fill: 'var(--muted)', fontSize: 12 };
const ROW_HEIGHT = 38;
const LABEL_LENGTH = 44;

export default function Bars({ title, unit, points, direction }: BarsProps): ReactNode {
  const shared = { responsive: true, data: points, 'aria-label': title };
  const tooltip = (
    <Tooltip
      cursor={{ fill: 'var(--hover)' }}
      isAnimationActive={false}
      content={({ active, payload: [point] }) =>
        active && point ? (
          <div className="tooltip">
            {point.payload.label}
            <strong>{`${count(Number(point.value))} ${unit}`}</strong>
          </div>
        ) : null
      }
    />
  );
  if (direction === 'columns') {
    return (
      <BarChart {...shared} width="100%" height={220} margin={{ top: 8, right: 4 }}>
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis dataKey="label" tick={TICK} tickLine={false} stroke="var(--line)" minTickGap={12} />
        <YAxis tick={TICK} tickFormatter={compact} tickLine={false} axisLine={false} width={48} allowDecimals={false} />
        {tooltip}
        <Bar dataKey="value" fill="var(--bar)" radius={[3, 3, 0, 0]} maxBarSize={40} isAnimationActive={false} />
      </BarChart>
    );
  }
  // Each name stands above its bar, where it has the whole width on any screen.
  return (
    <BarChart
      {...shared}
      layout="vertical"
      width="100%"
      height={points.length * ROW_HEIGHT + 8}
      margin={{ top: 10, right: 52 }}
    >
      <XAxis type="number" domain={[0, 'dataMax']} hide />
      <YAxis type="category" hide />
      {tooltip}
      <Bar dataKey="value" fill="var(--bar)" radius={2} barSize={7} minPointSize={2} isAnimationActive={false}>
        <LabelList dataKey="value" position="right" formatter={(value) => compact(Number(value))} {...TICK} />
        <LabelList
          dataKey="label"
          content={({ y, value }) => (
            <text className="bar-name" y={Number(y) - 7}>
              {shorten(String(value))}
            </text>
          )}
        />
      </Bar>
    </BarChart>
  );
}

function shorten(label: string): string {
  return label.length > LABEL_LENGTH ? `${label.slice(0, LABEL_LENGTH - 1)}…` : label;
}
