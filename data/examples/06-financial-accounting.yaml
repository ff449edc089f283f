# ISDF (2008), Annex B, example 6 of the French edition.
# Credit: International Council on Archives (ICA); supplied by Glasgow University Archive Services.
# Narrative text is a model-written summary.
functions:
  - identifier: F6-0704-7
    type: Activity
    authorised_name: Financial accounting, Fraser Estates Ltd
    parallel_names@ja: 財務会計、フレーザー不動産
    dates: "1937 - 1957"
    description: >-
      Keeping and analysing the books of the company's dealings with outsiders and with its staff.
    history: >-
      The books were kept by double entry: a detailed daily journal fed an indexed private ledger,
      and folio numbers tied each to the other. The company looked after property for Fraser Sons &
      Co Ltd and, from 1947, for House of Fraser Ltd, so it also turns up in their books and in
      those of their subsidiaries.
    institution:
      - University of Glasgow
    rules:
      - >-
        ISDF – International Standard for Describing Functions, 1st ed., International Council on
        Archives, 2008
    status: Final
    level_of_detail: Full
    maintenance_dates:
      - Created October 2007
    language: eng
    script: latn
    sources:
      - Fraser Estates Ltd private ledger, 1937-1948
      # Slip kept: the link to the journal below starts in 1937.
      - Fraser Estates Ltd journal, 1938-1948
    maintenance_notes: >-
      Written at Glasgow University Archive Services.
    relationships:
      - relation: Hierarchical
        target_identifier: F6-0704
        target_name: Financial management, Fraser Estates Ltd
        target_type: Function
        dates: "1937 - 1957"
      - relation: performed by
        target_identifier: C0704
        target_name: Fraser Estates Ltd
        target_type: Corporate body
        dates: "1937 - 1957"
      - relation: documented by
        target_identifier: GB 0248 FRAS 56
        target_name: Private ledger
        dates: "1937 - 1948"
      - relation: documented by
        target_identifier: GB 0248 FRAS 57
        target_name: Journal
        dates: "1937 - 1948"
