namespace Cche2d.Settings;

/// <summary>
/// What a case file asks of the command line and of the BMI. The model itself only checks and keeps it.
/// </summary>
/// <param name="Until">The end of the run (s).</param>
/// <param name="SpinUp">Whether the flow settles before the clock starts.</param>
/// <param name="BmiStep">How far the BMI's update goes (s); null for the model's own step.</param>
/// <param name="BmiInputs">The variables that the BMI lists as inputs; null for all.</param>
internal sealed record RunSettings(double? Until, bool SpinUp, double? BmiStep, Setting[]? BmiInputs)
{
    // The limits of a spin-up, unless its caller gives others.
    public const double Tolerance = 1e-6;
    public const int MaxSteps = 20_000;

    public static RunSettings Read(Setting run, Setting bmi)
    {
        if (!run.IsEmpty)
        {
            run.AllowKeys("until", "steady", "every", "fields", "output", "gauges", "checkpoint");
            Seconds(run["every"]);
            Array.ForEach([run["output"], run["gauges"], run["checkpoint"]], path => path.OptionalText());
        }

        if (!bmi.IsEmpty)
        {
            bmi.AllowKeys("time_step", "inputs");
        }

        return new RunSettings(
            Until: Seconds(run["until"]),
            SpinUp: run["steady"].Flag(false),
            BmiStep: Seconds(bmi["time_step"]),
            BmiInputs: bmi["inputs"].IsEmpty ? null : bmi["inputs"].Items("a list of names")
        );
    }

    /// <summary>Refuses a field to be written that is none of these.</summary>
    public static void CheckFields(Setting run, string[] known)
    {
        foreach (var field in run["fields"].IsEmpty ? [] : run["fields"].Items("a list of field names"))
        {
            field.Choice(known);
        }
    }

    private static double? Seconds(Setting time) =>
        time.OptionalNumber("a positive number of seconds", seconds => seconds > 0);
}
