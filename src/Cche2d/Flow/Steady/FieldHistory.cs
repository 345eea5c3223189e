namespace Cche2d.Flow.Steady;

/// <summary>
/// What <see cref="AndersonAcceleration"/> keeps of one field. A round of steps takes it from x to g, which
/// is a change f = g − x. Each slot holds how g and f differ between two rounds in a row.
/// </summary>
/// <param name="places">The indices that are followed.</param>
/// <param name="isMeasured">Whether the field's change counts, or it only comes along.</param>
internal sealed class FieldHistory(Field field, int[] places, int slots, bool isMeasured)
{
    private readonly double[] lastState = new double[places.Length];
    private readonly float[][] stateDifferences = NewSlots(slots, places.Length);
    private readonly float[] change = new float[isMeasured ? places.Length : 0];
    private readonly float[][] changeDifferences = NewSlots(slots, isMeasured ? places.Length : 0);

    /// <summary>From the last g to the next x.</summary>
    private readonly float[] jump = new float[places.Length];

    /// <summary>f · f.</summary>
    public double SquaredChange => Dot(change, change);

    /// <summary>f · the planned jump.</summary>
    public double JumpAlongChange => Dot(change, jump);

    /// <summary>Δf · f.</summary>
    public double Product(int slot) => Dot(changeDifferences[slot], change);

    /// <summary>Δf · Δf.</summary>
    public double Product(int first, int second) => Dot(changeDifferences[first], changeDifferences[second]);

    /// <summary>Takes in the end of a round.</summary>
    public void Keep(int slot)
    {
        float[] ofState = stateDifferences[slot];
        for (int n = 0; n < places.Length; n++)
        {
            double state = field.At(places[n]);
            ofState[n] = (float)(state - lastState[n]);
            lastState[n] = state;
        }

        for (int n = 0; n < change.Length; n++)
        {
            float newChange = ofState[n] - jump[n];
            changeDifferences[slot][n] = newChange - change[n];
            change[n] = newChange;
        }

        CancelJump();
    }

    /// <summary>The jump becomes −Σ γ Δg.</summary>
    public void PlanJump(double[] weights)
    {
        for (int slot = 0; slot < weights.Length; slot++)
        {
            float weight = (float)weights[slot];
            float[] difference = stateDifferences[slot];
            for (int n = 0; n < jump.Length; n++)
            {
                jump[n] -= weight * difference[n];
            }
        }
    }

    public void CancelJump() => Array.Clear(jump);

    /// <param name="reach">By index, the furthest that the field may jump either way.</param>
    public void Jump(Func<int, double> reach)
    {
        for (int n = 0; n < places.Length; n++)
        {
            float most = (float)reach(places[n]);
            jump[n] = Math.Clamp(jump[n], -most, most);
            field.At(places[n]) += jump[n];
        }
    }

    private static float[][] NewSlots(int slots, int length) =>
        [.. Enumerable.Range(0, slots).Select(_ => new float[length])];

    /// <summary>Over the length of the first.</summary>
    private static double Dot(float[] first, float[] second)
    {
        double sum = 0;
        for (int n = 0; n < first.Length; n++)
        {
            sum += (double)first[n] * second[n];
        }

        return sum;
    }
}
