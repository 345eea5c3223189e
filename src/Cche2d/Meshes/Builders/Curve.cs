using MathNet.Numerics.Interpolation;

namespace Cche2d.Meshes.Builders;

/// <summary>
/// A line through points, straight between them or a natural cubic spline, by the share of its length.
/// </summary>
internal sealed class Curve
{
    /// <summary>The pieces of each span by which a spline's length is measured.</summary>
    private const int Pieces = 16;

    private readonly IInterpolation x;
    private readonly IInterpolation y;
    private readonly LinearSpline chordByShare;
    private readonly IInterpolation shareByChord;
    private readonly double[] chords;

    /// <param name="points">At least two, and none the same as the last.</param>
    public Curve(Point[] points, bool isSmooth)
    {
        chords = Distances(points);
        x = Through([.. points.Select(point => point.X)]);
        y = Through([.. points.Select(point => point.Y)]);
        double[] fine = isSmooth ? Subdivide(chords) : chords;
        double[] lengths = Distances([.. fine.Select(AtChord)]);
        Length = lengths[^1];
        double[] shares = [.. lengths.Select(length => length / Length)];
        chordByShare = LinearSpline.InterpolateSorted(shares, fine);
        shareByChord = LinearSpline.InterpolateSorted(fine, shares);

        IInterpolation Through(double[] values) =>
            isSmooth
                ? CubicSpline.InterpolateNaturalSorted(chords, values)
                : LinearSpline.InterpolateSorted(chords, values);
    }

    public double Length { get; }

    /// <summary>Those of the given points.</summary>
    public double[] Shares => [.. chords.Select(shareByChord.Interpolate)];

    /// <summary>From the first point to each, in straight lines.</summary>
    public static double[] Distances(Point[] points)
    {
        double[] distances = new double[points.Length];
        for (int n = 1; n < points.Length; n++)
        {
            distances[n] = distances[n - 1] + (points[n] - points[n - 1]).Length;
        }

        return distances;
    }

    /// <summary>
    /// Shares from 0 to 1, with the middle steps <paramref name="refinement"/> times as long as those at the
    /// ends.
    /// </summary>
    public static double[] Spacing(int steps, double refinement = 1)
    {
        double stretch = Math.Acosh(Math.Sqrt(refinement));
        if (stretch == 0)
        {
            return [.. Enumerable.Range(0, steps + 1).Select(n => (double)n / steps)];
        }

        return [.. Enumerable.Range(0, steps + 1).Select(Stretched)];

        double Stretched(int n) =>
            0.5 + 0.5 * Math.Tanh(stretch * (2.0 * n / steps - 1)) / Math.Tanh(stretch);
    }

    public Point At(double share) => AtChord(chordByShare.Interpolate(share));

    public Point Tangent(double share)
    {
        double chord = chordByShare.Interpolate(share);
        return new Point(x.Differentiate(chord), y.Differentiate(chord)).Unit;
    }

    private static double[] Subdivide(double[] chords)
    {
        double[] fine = new double[Pieces * (chords.Length - 1) + 1];
        for (int n = 0; n < fine.Length - 1; n++)
        {
            var (span, piece) = Math.DivRem(n, Pieces);
            fine[n] = double.Lerp(chords[span], chords[span + 1], (double)piece / Pieces);
        }

        fine[^1] = chords[^1];
        return fine;
    }

    private Point AtChord(double chord) => new(x.Interpolate(chord), y.Interpolate(chord));
}
