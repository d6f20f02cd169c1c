namespace Sirocco.Reporting.Figures;

/// <summary>Paints layers in a data area.</summary>
internal sealed class LayerPainter(ICanvas canvas, PlotArea area)
{
    private const double BandOpacity = 0.2;
    private const double HatchSpacing = 5;
    private const int HeatMapPixels = 600;

    /// <summary>The values that a layer needs to have on each axis.</summary>
    public static (IEnumerable<double> X, IEnumerable<double> Y) Extent(Layer layer) => layer switch
    {
        Line line => (line.X, line.Y),
        Points points => (points.X, points.Y),
        Band band => (band.X, band.Low.Concat(band.High)),
        Histogram histogram => (histogram.Edges, histogram.Heights.Append(0)),
        Bars bars => ([0, .. bars.Values, .. bars.Low, .. bars.High], []),
        Rule rule => rule.IsVertical ? ([rule.Value], []) : ([], [rule.Value]),
        HeatMap map => (map.Grid.X, map.Grid.Y),
        Contour contour => (contour.Grid.X, contour.Grid.Y),
        Region region => (region.Grid.X, region.Grid.Y),
        _ => throw new ArgumentOutOfRangeException(nameof(layer)),
    };

    /// <summary>Paints a layer's likeness in a legend.</summary>
    public static void Swatch(ICanvas canvas, Layer layer, Box box)
    {
        var painter = new LayerPainter(canvas, new PlotArea(box, new Scale(0, 1, false), new Scale(0, 1, false)));
        if (layer is Region region)
        {
            painter.Hatched([box.Outline], region, HatchSpacing * 0.7);
            return;
        }

        painter.Paint(layer switch
        {
            Points points => points with { X = [0.5], Y = [0.5] },
            Band band => band with { X = [0, 1], Low = [0, 0], High = [1, 1] },
            Histogram or Bars => new Histogram("", [0, 1], [1]) { Color = layer.Color },
            _ => new Rule("", 0.5) { Color = layer.Color, Width = Math.Max(layer.Width, 0.6), Dash = layer.Dash },
        });
    }

    public void Paint(Layer layer)
    {
        switch (layer)
        {
            case Line line:
                canvas.Stroke([.. Stretches(line.X.Count, i => IsShown(line.X[i], line.Y[i])).Select(stretch => Curve(line.X, line.Y, stretch, line.IsStepped))], Pen.Of(line));
                break;
            case Points points:
                PaintPoints(points);
                break;
            case Band band:
                var stretches = Stretches(band.X.Count, i => !double.IsNaN(band.X[i]) && !double.IsNaN(band.Low[i]) && !double.IsNaN(band.High[i]));
                canvas.Fill([.. stretches.Select(stretch => Curve(band.X, band.High, stretch).Concat(Curve(band.X, band.Low, stretch).Reverse()).ToArray())], band.Color.Faded(BandOpacity));
                break;
            case Histogram histogram:
                PaintHistogram(histogram);
                break;
            case Bars bars:
                PaintBars(bars);
                break;
            case Rule { Value: not double.NaN } rule:
                var share = (rule.IsVertical ? area.X : area.Y).Share(rule.Value);
                canvas.Stroke([rule.IsVertical ? [area.AtShares(share, 0), area.AtShares(share, 1)] : [area.AtShares(0, share), area.AtShares(1, share)]], Pen.Of(rule));
                break;
            case HeatMap map:
                canvas.Image(Rasterize(map), area.Box);
                break;
            case Contour contour:
                canvas.Stroke(Placed(Contours.Lines(contour.Grid.Values, contour.Level), contour.Grid), Pen.Of(contour));
                break;
            case Region region:
                Hatched(Placed(Contours.Outlines(region.Grid.Values), region.Grid), region, HatchSpacing);
                break;
        }
    }

    private static IEnumerable<(int From, int To)> Stretches(int count, Func<int, bool> isShown)
    {
        for (int from = 0, to; from < count; from = to + 1)
        {
            for (to = from; to < count && isShown(to); to++)
            {
            }

            if (to > from)
            {
                yield return (from, to);
            }
        }
    }

    /// <summary>Of the points in each sliver that is too thin to see, keeps the first, the highest, the lowest and the last.</summary>
    private static Point[] Thinned(List<Point> points)
    {
        const double Sliver = 0.15;
        var kept = new List<Point>();
        for (int from = 0, to; from < points.Count; from = to)
        {
            var (top, bottom) = (from, from);
            for (to = from; to < points.Count && Math.Abs(points[to].X - points[from].X) < Sliver; to++)
            {
                (top, bottom) = (points[to].Y < points[top].Y ? to : top, points[to].Y > points[bottom].Y ? to : bottom);
            }

            var last = -1;
            foreach (var index in (ReadOnlySpan<int>)[from, Math.Min(top, bottom), Math.Max(top, bottom), to - 1])
            {
                if (index != last)
                {
                    kept.Add(points[last = index]);
                }
            }
        }

        return [.. kept];
    }

    /// <summary>For each pixel along an axis, the index of the nearest coordinate.</summary>
    private static int[] NearestCells(IReadOnlyList<double> coordinates, Scale scale)
    {
        var (cells, cell) = (new int[HeatMapPixels], 0);
        for (var pixel = 0; pixel < HeatMapPixels; pixel++)
        {
            while (cell + 1 < coordinates.Count && scale.Share(coordinates[cell]) + scale.Share(coordinates[cell + 1]) < ((2.0 * pixel) + 1) / HeatMapPixels)
            {
                cell++;
            }

            cells[pixel] = cell;
        }

        return cells;
    }

    private bool IsShown(double x, double y) => double.IsFinite(area.X.Share(x)) && double.IsFinite(area.Y.Share(y));

    private Point[] Curve(IReadOnlyList<double> x, IReadOnlyList<double> y, (int From, int To) stretch, bool isStepped = false)
    {
        var points = new List<Point>();
        for (var i = stretch.From; i < stretch.To; i++)
        {
            if (isStepped && i > stretch.From)
            {
                points.Add(area.Place(x[i], y[i - 1]));
            }

            points.Add(area.Place(x[i], y[i]));
        }

        // A lone point is drawn as a dot.
        return points is [var only] ? [only, only with { X = only.X + 0.01 }] : Thinned(points);
    }

    private void PaintPoints(Points points)
    {
        List<Point[]> dots = [.. Stretches(points.X.Count, i => IsShown(points.X[i], points.Y[i]))
            .SelectMany(stretch => Enumerable.Range(stretch.From, stretch.To - stretch.From), (_, i) => Curve(points.X, points.Y, (i, i + 1)))];
        canvas.Stroke(dots, new Pen(points.Color, 2 * points.Radius));
        if (points.IsHollow)
        {
            canvas.Stroke(dots, new Pen(Palette.White, Math.Max(points.Radius, (2 * points.Radius) - 2)));
        }
    }

    private void PaintHistogram(Histogram histogram)
    {
        List<Point[]> bars = [.. histogram.Heights.Index().Where(bin => bin.Item > 0)
            .Select(bin => Box.Between(area.Place(histogram.Edges[bin.Index], 0), area.Place(histogram.Edges[bin.Index + 1], bin.Item)).Outline)];
        canvas.Fill(bars, histogram.Color.Faded(0.3));
        canvas.Stroke(bars, new Pen(histogram.Color.Faded(0.55), 0.25));
    }

    private void PaintBars(Bars bars)
    {
        foreach (var (index, value) in bars.Values.Index().Where(bar => !double.IsNaN(bar.Item)))
        {
            var y = bars.Values.Count - 0.5 - index;
            canvas.Fill([Box.Between(area.Place(0, y - 0.33), area.Place(value, y + 0.33)).Corners], bars.Color.Faded(0.75));
            if (bars.Low[index] < bars.High[index])
            {
                Point[] ends = [area.Place(bars.Low[index], y), area.Place(bars.High[index], y)];
                canvas.Stroke([ends, .. ends.Select(end => new[] { end with { Y = end.Y - 2 }, end with { Y = end.Y + 2 } })], new Pen(Palette.Ink, 0.7));
            }
        }
    }

    private Raster Rasterize(HeatMap map)
    {
        var colors = new ColorScale(map);
        var (columns, rows) = (NearestCells(map.Grid.X, area.X), NearestCells(map.Grid.Y, area.Y).Reverse().ToArray());
        var pixels = new int[HeatMapPixels * HeatMapPixels];
        for (var at = 0; at < pixels.Length; at++)
        {
            var (y, x) = Math.DivRem(at, HeatMapPixels);
            pixels[at] = y > 0 && rows[y] == rows[y - 1] ? pixels[at - HeatMapPixels]
                : x > 0 && columns[x] == columns[x - 1] ? pixels[at - 1]
                : colors.Rgb(map.Grid.Values[columns[x], rows[y]]);
        }

        return new Raster(HeatMapPixels, HeatMapPixels, pixels);
    }

    private List<Point[]> Placed(List<Point[]> lines, Grid grid)
    {
        double[] across = [.. grid.X.Select(area.X.Share)], up = [.. grid.Y.Select(area.Y.Share)];
        return lines.ConvertAll(line => Array.ConvertAll(line, at => area.AtShares(Contours.Interpolate(across, at.X), Contours.Interpolate(up, at.Y))));
    }

    private void Hatched(List<Point[]> outlines, Region region, double spacing)
    {
        if (region.Hatch != Hatch.None && outlines.Count > 0)
        {
            var (sin, cos) = double.SinCosPi(region.Hatch switch { Hatch.Rising => -0.25, Hatch.Falling => 0.25, Hatch.Vertical => 0.5, _ => 0 });
            var (center, reach) = (area.Box.Center, double.Hypot(area.Box.Width, area.Box.Height) / 2);
            var count = (int)(reach / spacing);
            List<Point[]> lines = [.. Enumerable.Range(-count, (2 * count) + 1).Select(k => new[] { Along(k * spacing, -reach), Along(k * spacing, reach) })];
            canvas.Clip(outlines, () => canvas.Stroke(lines, new Pen(region.Color.Faded(0.8), 0.5)));

            Point Along(double offset, double distance) => new(center.X + (distance * cos) - (offset * sin), center.Y + (distance * sin) + (offset * cos));
        }

        canvas.Stroke(outlines, Pen.Of(region));
    }
}
