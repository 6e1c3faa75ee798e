namespace FactorCov;

/// <summary>The declared statuses, as a model's and an estimator's descriptions both hold them.</summary>
internal static class StatusFields
{
    /// <summary>
    /// Takes them now: a description is written twice, and another thread may declare one in between.
    /// </summary>
    public static Action<FieldWriter> Writer(StatusBoard statuses)
    {
        KeyValuePair<string, AssetStatus>[] declared = statuses.ToArray();
        return file =>
        {
            file.Write(declared.Length);
            file.WriteTexts(declared.Select(each => each.Key));
            Array.ForEach(declared, each => file.Write((byte)each.Value));
        };
    }

    public static void Read(FieldReader file, StatusBoard statuses)
    {
        foreach (string asset in file.ReadNames(file.ReadCount()))
        {
            statuses.Declare(asset, file.ReadCode<AssetStatus>());
        }
    }
}
