# ISDF (2008), Annex B, example 3 of the French edition.
# Credit: International Council on Archives (ICA); supplied by Glasgow University Archive Services.
# Narrative text is a model-written summary.
functions:
  - identifier: C0740-F012-007
    type: Activity
    authorised_name: Alumni communication management, University of Glasgow
    parallel_names@ja: 同窓生の連絡管理、グラスゴー大学
    dates: "1868- ..."
    description: >-
      Keeping the University in touch with its former students.
    history: >-
      The General Council took on this work in 1868, when every graduate became a member. Appeals
      for money went out from the Development Campaign Office from 1990, and from the Development
      and Alumni Office from about 1998. Graduates also had their own association, with its magazine
      College Courant, from 1948 to 1985. The University filled the gap in 1987 with Avenue, which
      Publicity Services issued free twice a year.
    institution:
      - University of Glasgow
    rules:
      - >-
        ISDF – International Standard for Describing Functions, 1st ed., International Council on
        Archives, 2008
    status: Final
    level_of_detail: Full
    maintenance_dates:
      - Created October 2006
      - Revised October 2007
    language: eng
    script: latn
    sources:
      - University of Glasgow Court minutes
      - Glasgow University Graduates Association minutes and annual reports
      - University of Glasgow website (www.gla.ac.uk)
    maintenance_notes: >-
      Written, and later updated, at Glasgow University Archive Services.
    relationships:
      - relation: Hierarchical
        target_identifier: C0740-F012
        target_name: Alumni relations management, University of Glasgow
        target_type: Function
        dates: "1868-..."
      - relation: Associative
        target_identifier: C0740-F012-006
        target_name: Alumni data administration, University of Glasgow
        target_type: Activity
        description: >-
          The two activities serve the same parent function.
        dates: "1868-..."
      - relation: performed by
        target_identifier: C0740
        target_name: University of Glasgow
        target_type: Corporate body
        dates: "1868-..."
      - relation: performed by
        target_identifier: C1789
        target_name: University of Glasgow | General Council
        target_type: Corporate body
        dates: "1868-..."
      - relation: performed by
        target_identifier: C2580
        target_name: University of Glasgow | Development Campaign Office
        target_type: Corporate body
        dates: "1990-1998"
      - relation: performed by
        target_identifier: C1851
        target_name: University of Glasgow | Development and Alumni Office
        target_type: Corporate body
        dates: "1998-..."
      - relation: performed by
        target_identifier: C0549
        target_name: Glasgow University Graduates Association
        target_type: Corporate body
        dates: "1948 - 1985"
      - relation: performed by
        target_identifier: C1883
        target_name: University of Glasgow | Publicity Services
        target_type: Corporate body
        dates: "1987-..."
      - relation: documented by
        target_identifier: GB 0248 DC 183/6/16
        target_name: General Council correspondence with graduates
        dates: "1959 - 1981"
      - relation: documented by
        target_identifier: GB 0248 DC 174/3
        target_name: College Courant
        description: >-
          Graduates relied chiefly on this magazine for news of one another.
        dates: "1948 - 1985"
      - relation: documented by
        target_identifier: GB 0248 GUA IP 5/6
        target_name: Avenue
        description: >-
          Told alumni what was on and when the General Council would next meet.
        # Slip kept: a single year here, but an open range in C0740-F013-006.
        dates: "1987"
