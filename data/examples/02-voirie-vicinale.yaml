# ISDF (2008), Annex B, example 2 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Direction des Archives de France.
# Narrative text is a model-written summary.
functions:
  - identifier: FR/DAF/0000000021
    type: Fonction
    authorised_name: Voirie vicinale (1824-1940)
    parallel_names@ja: 地方道路システム (1824年～1940年)
    dates: "1824 - 1940"
    history: >-
      Les communes sont sous tutelle depuis les textes des 14 décembre 1789 et 8 janvier 1790, revus
      les 21 mars 1831, 18 juillet 1837 et 5 avril 1884 ; leurs chemins relèvent de ce contrôle. La
      loi du 21 mai 1836 sépare les voies non classées, payées par la commune, des chemins vicinaux
      classés, que le Conseil général subventionne et que le préfet surveille. Le décret-loi du 14
      juin 1938 remet au département les chemins de grande communication et d'intérêt commun.
    institution:
      - FR/DAF
      - Direction des Archives de France
    rules:
      - >-
        ISDF – Norme internationale pour la description des fonctions, 1re éd., Conseil
        international des Archives, 2008
    status: Description validée
    level_of_detail: Description complète
    maintenance_dates:
      - "2007-03"
    language: fre
    script: latn
    sources:
      - >-
        Archives départementales de Loire-Atlantique,
        www.culture.cg44.fr/Archives/fonds/3O/index.html (consulté en mars 2007)
    maintenance_notes: >-
      Rédaction : Direction des Archives de France.
    relationships:
      # The standard says "Relation hiérarchique"; its note gives the direction.
      - relation: part of
        target_name: Administration et comptabilité communale
        target_type: Fonction
        description: >-
          Les chemins comptent parmi les affaires communales que surveille le préfet.
      - relation: performed by
        target_name: Service vicinal départemental de Loire-Atlantique
        target_type: Corporate body
      - relation: performed by
        target_name: >-
          Préfecture de Loire-Atlantique. Administration et comptabilité des communes et des
          établissements de bienfaisance
        target_type: Corporate body
      - relation: performed by
        # Slip kept: the bracket closes without opening.
        target_name: >-
          Préfecture de Loire-Atlantique. Travaux publics : alignements et permissions de voirie)
        target_type: Corporate body
      - relation: documented by
        target_identifier: FRAD044 / Sous-série 3 O
        target_name: Administration et comptabilité communales - Voirie vicinale, 1800-1940
        # Slip kept: starts before the function (1824).
        dates: "1800 - 1940"
